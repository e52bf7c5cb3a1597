"""How far the network has earned its say in a painting, and what paints until it has."""
