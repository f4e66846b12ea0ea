# A robot's camera for red and near infrared, in false colour: green holds the infrared, and red and blue the red.
defaults: [robot, _self_]

effects:
  sensor: red_nir
