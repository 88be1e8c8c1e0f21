# A study to start from: copy it, change the cover sheet and the runs, then
#
#     pathloss report --study study.yaml --out my-study
#
# `pathloss report --list` shows every notebook's parameters.
version: 1

cover:                      # every key is optional
  document_number: Group(26)XXX
  meeting: Name, place and dates of the meeting
  date: Date of submission
  source: Your administration or organisation
  subject: Choice of propagation model for macrocells in 3400-3800 MHz
  summary: >
    This contribution compares the propagation models in use for macrocells at the bottom,
    middle and top of the band, in urban, suburban and rural areas.
  proposal: >
    The group is invited to take the differences between the models into account when it
    chooses one for its sharing studies.

formats: [docx, pdf]        # also html and xlsx
combined: true              # also write all runs as one document
# template: group-styles.docx

runs:
  - notebook: comparison
    name: macrocell
    title: Macrocell propagation models
    parameters:
      tx_height_m: 25
      rx_height_m: 1.5
      distance_range_m: [100, 5000]
    sweep:                  # every combination: nine runs
      frequency_mhz: [3400, 3600, 3800]
      environment: [urban, suburban, rural]

  - notebook: comparison
    name: microcell
    title: Microcell propagation models
    parameters:
      frequency_mhz: 3600
      environment: microcell
      tx_height_m: 10
      distance_range_m: [20, 1000]
      models:
        - free_space
        - winner2 scenario=B1 condition=LOS
        - winner2 scenario=B1 condition=NLOS
        - ieee80211_c
