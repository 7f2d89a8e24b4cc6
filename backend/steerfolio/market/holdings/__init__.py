"""Holdings as typed, or as a broker exports them."""
