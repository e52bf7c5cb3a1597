"""Small web pages for phones on the local network."""
