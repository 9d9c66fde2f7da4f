"""Trains Strata's networks with PyTorch. docs/models.md has the recipe."""
