fit: {cfsm: "time_gap"}
recordings: [{file: cfsm, objectives: [replay]}, {file: nash-crowd, held_out: true}]
targets: [{measure: narrow_door}]
