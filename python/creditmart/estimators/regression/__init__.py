"""The generalised linear model on a numeric matrix, which most methods are built on."""
