version: 1
cover: {document_number: A, meeting: B, date: C, source: D, subject: E, summary: F, proposal: G}
formats: [pdf]
combined: true
runs:
  - notebook: comparison
    name: kept
    title: A stored study
    parameters: {models: [calibrated_v1.json, sui terrain=A]}
    sweep: {frequency_mhz: [3400, 3800]}
