"""Binning for a default outcome: fine bins, their merging, and the weight of evidence."""
