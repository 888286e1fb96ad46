# Subscriber categories. The name, RCAT and RCATR are the paper's; the instruction count is assumed.
blocks:
  SC:
    states:
      ready:
        RCAT: {cp: 35, do: [{send: RCATR, to: sender}]}
