include:
  - caller.yaml
  - telsim:blocks/link_supervision.yaml

traffic:
  line: {at: [0s], send: GO, to: CALLER}

blocks:
  LINK: {type: link_supervision, with: {peer: LINK}}
