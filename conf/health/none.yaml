# No symptoms. The other files start from these values.
symptom: none
severity: loguniform(0.02, 0.35)
incidence: 1
second_symptom: none
second_share: [0.2, 0.5]
lesion_size: 1
clustering: [0.1, 0.7]
unevenness: [0.4, 1.4]
wilting: 0
look_alikes:
  glare: 0
  water_drops: 0
  soil_splash: 0
  dust: 0
  pale_veins: 0
  mottling: 0
