# A transit exchange: a node of network.yaml. It joins an incoming side to an outgoing one.
include: [exchange.yaml]

params:
  route: [0, 1]              # the link for each destination

blocks:
  IN: {type: incoming, with: {user: OUT}}
  OUT: {type: outgoing, with: {user: IN, first: route(call.destination), last: route(call.destination)}}
