# A node of ring.yaml: the local exchange, and a block that tests its link.
include: ["telsim:specs/axe/local_exchange.yaml"]

ports: {in: LT, out: LT}

blocks:
  LT:
    scope: shared
    periodic: {test: 1min}
    states:
      ready:
        test: {cp: 20, do: [{send: LINKTEST, to: out}]}
        LINKTEST: {cp: 20}
