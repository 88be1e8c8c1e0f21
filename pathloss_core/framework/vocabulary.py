"""What the keywords mean that several models share. A model's own docstring can overrule these."""

MEANINGS = {
    "frequency_mhz": "The frequency.",
    "distance_m": "The horizontal distance between the antennas.",
    "tx_height_m": "The height of the transmitting (base station) antenna above the ground.",
    "rx_height_m": "The height of the receiving (terminal) antenna above the ground.",
    "profile": "The terrain from the transmitter to the receiver.",
    "condition": "Whether the path is line-of-sight (LOS) or not (NLOS).",
    "environment": "The kind of area in which the terminal stands.",
    "terrain": "The terrain type: A is hilly with many trees, C is flat with few, B lies between.",
    "edition": "The edition of the Recommendation.",
    "time_percent": "The percentage of time for which the loss is not exceeded.",
    "location_percent": "The percentage of locations at which the loss is not exceeded.",
    "polarization": "The polarization, which affects the spherical-Earth diffraction loss.",
    "street_width_m": "The width of the streets.",
    "building_height_m": "The mean height of the buildings.",
    "tx_clutter_height_m": "The height of the clutter around the transmitter; 0 means none.",
    "rx_clutter_height_m": "The height of the clutter around the receiver; 0 means none.",
    "tx_clutter_distance_m": "The distance from the transmitter to its clutter.",
    "rx_clutter_distance_m": "The distance from the receiver to its clutter.",
    "tx_coast_distance_m": "The distance over land from the transmitter to the coast, along the "
    "path. By default it follows from the profile's zones.",
    "rx_coast_distance_m": "The distance over land from the receiver to the coast, along the "
    "path. By default it follows from the profile's zones.",
    "delta_n": "The mean fall of refractivity through the lowest 1 km of the air, in N-units/km.",
    "n0": "The refractivity at sea level, in N-units.",
    "latitude_deg": "The latitude of the path's centre.",
    "tx_gain_dbi": "The transmitting antenna's gain towards the horizon. It only sets the coupling "
    "loss of troposcatter, and is not subtracted from the loss.",
    "rx_gain_dbi": "The receiving antenna's gain towards the horizon, which is used likewise.",
    "pressure_hpa": "The pressure of the dry air, for the gaseous attenuation.",
    "temperature_c": "The temperature of the air, for the gaseous attenuation.",
    "water_vapour_g_m3": "The density of water vapour, for the gaseous attenuation.",
    "gases": "The method of ITU-R P.676 for the gaseous attenuation: the sum of the spectral lines "
    "(Annex 1), as in the ITU-R reference code, or the approximation (Annex 2), as in pycraf.",
    "gas_7p5_db_per_km": "Your own specific attenuation by gases for LOS, diffraction and ducting, "
    "where P.452 assumes 7.5 g/m³ of water vapour over land and 10 g/m³ over sea. By default it "
    "is computed from `gases`, `pressure_hpa` and `temperature_c`.",
    "gas_3_db_per_km": "Your own specific attenuation by gases for troposcatter, where P.452 "
    "assumes 3 g/m³ of water vapour. By default it is computed likewise.",
}
