stationary: true
box: [-1, 1]
diffusion: {file: robin-decay/final.npy}
diffusion_form: divergence
boundary: {left: 2, right: 0}
