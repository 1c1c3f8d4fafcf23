"""The regression methods: logit, probit, cloglog, linear and fractional logit."""
