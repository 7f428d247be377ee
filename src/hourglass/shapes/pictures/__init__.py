"""Small pictures of one shape. No distance rests on them."""
