"""`prove`: a route for every formula at once."""
