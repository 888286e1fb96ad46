# A network that is only loaded: a ring of whole local exchanges.
telsim: 1
name: Ring of exchanges

params: {size: 100}

nodes:
  N: {spec: ring_node.yaml, count: size}

links:
  ring: {connect: {N.out: "N[mod(index + 1, size)].in"}, delay: 5ms}
