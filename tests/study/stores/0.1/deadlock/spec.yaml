pools: {none_there: 0}
traffic: {calls: {at: [0s], send: GO}}
blocks: {B: {states: {idle: {GO: {do: [{seize: none_there, wait: GOT}]}, GOT: {do: [{outcome: done}]}}}}}
run: {duration: 1s, replications: 2}
