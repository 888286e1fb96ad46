# Names that mean something in one chart language or another. tools/check-charts uses it too.
name: 'title: "<i>" & --> %%{init} \n'
processors:
  'C"P': {kind: central, instruction_time: 1us}
  'R|P': {kind: regional, delay: 1ms}
pools: {'[*]': 1}
traffic:
  participant: {at: [0s], send: 'a;b', to: end}
blocks:
  end:
    timers: {'it''s': 1s}
    states:
      note:
        'a;b': {cp: 1, do: [{send: '<b>', to: 'a b'}, {start: 'it''s'}], next: '"q"'}
      '"q"':
        'back\': {cp: 1, do: [{rp: '#59;', to: 'R|P', answer: '%% x'}], next: 'direction LR'}
        'it''s': save
      'direction LR':
        '%% x': {do: [{seize: '[*]', wait: 'wrap: **x** $$y$$'}]}
        'wrap: **x** $$y$$': {do: [{release: '[*]'}]}
        'it''s': {do: [{outcome: '</svg>'}], next: note}
  a b:
    states:
      '<<fork>>':
        '<b>': {cp: 1, do: [{send: å, to: '\N&amp;}'}]}
  '\N&amp;}':
    states:
      '`x`':
        å: {cp: 1, do: [{send: 'back\', to: end}]}
