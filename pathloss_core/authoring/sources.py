"""The five source documents, as texts for `Report.cite`."""

__all__ = ["ECC_PT1", "IEEE_CONTRIBUTION", "PLUGIN_NOTE", "SEAMCAT_HANDBOOK", "WIM2_MANUAL"]

PLUGIN_NOTE = (
    "The plug-in note: note on the WINNER (D5.4 v1.4) and ITU-R P.452 plug-ins for SEAMCAT."
)
SEAMCAT_HANDBOOK = "SEAMCAT Handbook, annex A17.19, WINNER II path loss model."
ECC_PT1 = (
    "ECC PT1(12)064: Orange, 3.4-3.8 GHz band propagation models, ECC PT1 meeting 41, "
    "September 2012."
)
IEEE_CONTRIBUTION = (
    "The 802.16m contribution: Jan et al., Comparison of Propagation Path Loss Models, "
    "IEEE 802.16 TGm, July 2007."
)
WIM2_MANUAL = (
    "The manual: Narandžić, Kyösti et al., Matlab SW documentation of WIM2 model, IST-4-027756, "
    "2008."
)
