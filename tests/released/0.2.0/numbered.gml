graph [
  ordered_by "position"
  cpsolve_format 1
  node [
    id 0
    label "2"
    position 0
  ]
  node [
    id 1
    label "5"
    position 1
  ]
  node [
    id 2
    label "7"
    position 2
  ]
  node [
    id 3
    label "11"
    position 3
  ]
  edge [
    source 0
    target 2
    label "pair"
  ]
  edge [
    source 1
    target 2
    label "007"
  ]
]
