state: stopped
stage: 1 of 4 runs done
fraction: 0.0780779
seconds_left: 11.6456
ranks: 1
core_seconds: 0.529042
