"""What changed between two editions of a map, and the page and the layers that show it."""
