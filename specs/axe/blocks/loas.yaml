# Load supervision. The paper gives only the name; how it works here is assumed. Each second it measures the
# CP's load and moves the share of new calls that it admits. Calls already admitted are left alone.
params:
  load_control: true         # --set load_control=false admits every call
  load_target: 97%

signals:
  measure_load: {buffer: JBA}

blocks:
  LOAS:
    scope: shared
    # Above 1 the share is headroom, which keeps one busy second from turning calls away.
    vars: {share: 1.1, busy_before: 0s}
    periodic: {measure_load: 1s}
    states:
      ready:
        measure_load:
          cp: 40
          do:
            - set:
                share: max(0.02, min(1.1, share + 0.1 * (load_target - (CP.busy_time - busy_before) / 1s)))
                busy_before: CP.busy_time
        CALLREQ:
          cp: 12
          do:
            - name: admits
              if: not load_control or chance(min(1, share))
              then: [{send: CALLOK, to: sender}]
              else: [{send: CALLREJ, to: sender}]
