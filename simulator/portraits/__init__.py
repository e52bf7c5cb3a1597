"""The simulated artist's first coat: a portrait in planes, accents and an outline."""
