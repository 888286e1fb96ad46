# Supervises one end of a signalling link, and admits calls to it. The machine is link_supervision.cpp.
# The defaults are assumed.
#
# A call sends LINK_REQUEST, and gets LINK_GRANTED or LINK_REFUSED. While the last test has gone unanswered
# and the link is not yet given up, the request waits. LINK_BLOCK and LINK_UNBLOCK close and open the link
# to calls whatever its state. The far end answers LINK_TEST, as this block does.
signals:
  LINK_REQUEST: {}
  LINK_GRANTED: {}
  LINK_REFUSED: {}
  LINK_BLOCK: {}
  LINK_UNBLOCK: {}
  LINK_TEST: {fields: {sent: 0s}}
  LINK_TEST_ACK: {fields: {sent: 0s}}

types:
  link_supervision:
    params:
      peer:             # the port or block that tests go to
      interval: 1s      # from the end of one test to the next
      timeout: 200ms    # for the answer to a test
      misses: 3         # unanswered tests in a row that take the link out of service
      proofs: 2         # answered tests in a row that bring it back
      cost: 40          # instructions for each signal
    native: link_supervision
    scope: shared
    with: {peer: peer, misses: misses, proofs: proofs, cost: cost}
    timers: {link_test_due: interval, link_test_missed: timeout}
