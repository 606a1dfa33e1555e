"""The published methodologies, each a pure calculator, and the blocks that they share."""
