"""The engine that shows the network's own picture."""
