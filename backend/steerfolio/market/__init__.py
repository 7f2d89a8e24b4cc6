"""Files in, a checked and immutable dataset out."""
