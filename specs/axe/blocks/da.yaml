# Digit analysis. Assumed throughout.
params:
  vacant_share: 2%

blocks:
  DA:
    states:
      ready:
        ANALYSE:
          cp: 180
          do:
            - name: vacant
              if: chance(vacant_share)
              then: [{send: VACANT, to: sender}]
              else: [{send: BNUMBER, to: sender}]
