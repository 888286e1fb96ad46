blocks:
  CALLER:
    states:
      idle:
        GO: {do: [{send: LINK_REQUEST, to: LINK}]}
        LINK_GRANTED: {do: [{outcome: first_edition}]}
