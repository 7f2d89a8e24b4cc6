"""One scalar goal in, one certified portfolio out."""
