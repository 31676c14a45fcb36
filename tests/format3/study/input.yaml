model: {interaction: short-range, size: 9, disorder: {couplings: plus-minus, samples: 2}}
scan: {model.strength: [1, 2]}
method: {name: how, target_error: 0.3}
