# Charging. Assumed throughout.
blocks:
  CH:
    vars: {answered_at: 0s}
    states:
      idle:
        STARTCH: {cp: 50, do: [{set: {answered_at: now}}], next: charging}
      charging:
        STOPCH: {cp: 90, do: [{record: {conversation: now - answered_at}}, {outcome: completed}], next: idle}
