# Fitted by giveway 0.2.0; use it with --params.
format: 1
model: cfsm
cfsm:
  time_gap: 1
