"""One short router per resource."""
