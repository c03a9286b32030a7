# Fitted by giveway 0.1.0; use it with --params.
format: 1
model: sfm
sfm:
  tau: 0.441248  # +- 0.013
