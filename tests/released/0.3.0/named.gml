graph [
  directed 1
  ordered_by "position"
  cpsolve_format 1
  node [
    id 0
    label "z"
    position 0
    time 0.0
    vertex_label "x"
  ]
  node [
    id 1
    label "=sum"
    position 1
    time 1.5
    vertex_label "y"
  ]
  node [
    id 2
    label "b c"
    position 2
    time 1.5
    vertex_label "x"
  ]
  node [
    id 3
    label "007"
    position 3
    time 4.0
    vertex_label "&#233;"
  ]
  node [
    id 4
    label "lone"
    position 4
    time 9.0
    vertex_label "y"
  ]
  edge [
    source 0
    target 1
    label "pays"
  ]
  edge [
    source 2
    target 2
  ]
  edge [
    source 3
    target 0
    label "=1, 2"
  ]
]
