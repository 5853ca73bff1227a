rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 44800000000
  files:
  - duration:
      nanoseconds: 44800000000
    message_count: 270
    path: run.mcap
    starting_time:
      nanoseconds_since_epoch: 1930000000000000000
  message_count: 270
  relative_file_paths:
  - run.mcap
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1930000000000000000
  storage_identifier: mcap
  topics_with_message_count:
  - message_count: 225
    topic_metadata:
      name: /amcl_pose
      offered_qos_profiles: []
      serialization_format: cdr
      type: geometry_msgs/msg/PoseWithCovarianceStamped
      type_description_hash: 
        RIHS01_26432f9803e43727d3c8f668d1fdb3c630f548af631e2f4e31382371bfea3b6e
  - message_count: 45
    topic_metadata:
      name: /battery_state
      offered_qos_profiles: []
      serialization_format: cdr
      type: sensor_msgs/msg/BatteryState
      type_description_hash: 
        RIHS01_4bee5dfce981c98faa6828b868307a0a73f992ed0789f374ee96c8f840e69741
  version: 9
