format: 3
cases:
  - name: strength=1/N9
    scanned: {strength: "1"}
    input: |
      model:
        interaction: short-range
        dimension: 1
        size: 9
        bins_per_flip: 4
        disorder.couplings: plus-minus
        disorder.fields: none
        disorder.dilution: 0
        disorder.samples: 2
        disorder.first: 1
        disorder.seed: 1
      method:
        name: how
        variant: tuned
        target_error: 0.3
        energy_range: thermal
        anchor: ground
        seed: 1

  - name: strength=2/N9
    scanned: {strength: "2"}
    input: |
      model:
        interaction: short-range
        dimension: 1
        size: 9
        strength: 2
        bins_per_flip: 4
        disorder.couplings: plus-minus
        disorder.fields: none
        disorder.dilution: 0
        disorder.samples: 2
        disorder.first: 1
        disorder.seed: 1
      method:
        name: how
        variant: tuned
        target_error: 0.3
        energy_range: thermal
        anchor: ground
        seed: 1

