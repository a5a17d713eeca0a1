package lsl

// row is a line of the parameter table. For a per-channel parameter, number is
// channel 0's, at is channel 18's, and stride is the bits from one channel to the next lower.
type row struct {
	name          string
	number        int
	packet        BlockID
	at            Position
	bits, stride  int
	min, max      uint32 // A max of 0 means all that fits.
	initial       uint32
	unit, meaning string
	lasts         formula // Nil unless the value stands for a time.
	choices       []string
	aliases       []string
}

const clock = "50 ns"

// table is the one place where a parameter is described. Each name is a field of [Config].
var table = []row{
	{name: "InhibAutotstCODE", number: 7697, packet: 1, at: Position{3, 1}, bits: 1, meaning: "Skip the self-test's code checksum"},
	{name: "InhibAutotstASIC", number: 7698, packet: 1, at: Position{3, 2}, bits: 1, meaning: "Skip the self-test's ASIC section"},
	{name: "InhibAutotstRAM", number: 7699, packet: 1, at: Position{3, 3}, bits: 1, meaning: "Skip the self-test's RAM section"},
	{name: "NHslErrThrshold", number: 7700, packet: 1, at: Position{3, 4}, bits: 4, initial: 4, unit: "frames",
		meaning: "HSL errors in a second that raise AlrtHslErr; 0 forces it, 9 and up disable it", aliases: []string{"NHslErrThreshold"}},
	{name: "DiagFreq", packet: 1, at: Position{4, 0}, bits: 8, meaning: "Not described by the manual"},
	{name: "EnHslErrAct", number: 7695, packet: 1, at: Position{5, 3}, bits: 1, initial: 1, meaning: "Allow the automatic ASIC reset"},
	{name: "NHslErrActThrshold", number: 7696, packet: 1, at: Position{5, 4}, bits: 4, initial: 4, unit: "frames",
		meaning: "HSL errors in a second that reset the ASIC; 0 forces it, 9 and up disable it",
		aliases: []string{"NHslErrThrshldAct", "NHslErrActThreshold", "NHslErrThrsholdAct"}},

	{name: "RstFrontTFrame", number: 7701, packet: 2, at: Position{3, 0}, bits: 1, meaning: "Hold the time frame unit in reset"},
	{name: "RstFrontVeto", number: 7702, packet: 2, at: Position{3, 1}, bits: 1, meaning: "Hold the ACS input and veto gate in reset"},
	{name: "RstFrontPsd", number: 7703, packet: 2, at: Position{3, 2}, bits: 1, meaning: "Hold the PSD input in reset"},
	{name: "RstFrontAfee", number: 7704, packet: 2, at: Position{3, 3}, bits: 1, stride: 1, meaning: "Hold the channel's inputs in reset"},
	{name: "RstCountVPsd", number: 7723, packet: 2, at: Position{5, 6}, bits: 1, meaning: "Hold the veto and PSD counters in reset", aliases: []string{"RstCntVPsd"}},
	{name: "RstCountAfee", number: 7724, packet: 2, at: Position{5, 7}, bits: 1, stride: 1, meaning: "Hold the channel's counters in reset", aliases: []string{"RstCntAfee"}},
	{name: "RstAssoSm", number: 7743, packet: 2, at: Position{8, 2}, bits: 1, meaning: "Hold the association in reset"},
	{name: "RstPobjSm", number: 7744, packet: 2, at: Position{8, 3}, bits: 1, meaning: "Hold the object queue in reset"},
	{name: "RstRcveSm", number: 7745, packet: 2, at: Position{8, 4}, bits: 1, meaning: "Hold the collection of energies and ids in reset"},
	{name: "RstRcveSerial", number: 7746, packet: 2, at: Position{8, 5}, bits: 1, meaning: "Hold the 20 serial receivers in reset"},
	{name: "RstAcqSm", number: 7747, packet: 2, at: Position{8, 6}, bits: 1, meaning: "Hold the acquisition in reset"},
	{name: "RstDialSm", number: 7748, packet: 2, at: Position{8, 7}, bits: 1, meaning: "Hold the HSL output in reset"},
	{name: "EnCntDtAfee", number: 7749, packet: 2, at: Position{9, 0}, bits: 1, initial: 1, meaning: "Count nominal tags in the channel dead time"},
	{name: "EnCntDtAfeeSat", number: 7750, packet: 2, at: Position{9, 1}, bits: 1, initial: 1, meaning: "Count saturating tags in the channel dead time"},
	{name: "EnCntDtVetoGate", number: 7751, packet: 2, at: Position{9, 2}, bits: 1, initial: 1, meaning: "Count the veto gate in the channel dead time"},
	{name: "LowResMode", number: 7787, packet: 2, at: Position{9, 3}, bits: 1, meaning: "Double the unit of the window and of ΔT", aliases: []string{"E7755"}},
	{name: "ToutScaleDropNrj", number: 7786, packet: 2, at: Position{9, 4}, bits: 4, lasts: dropTime, initial: 7,
		meaning: "Tdrop, after which an unclaimed word may be dropped: 2^7, 2^9, 2^11, 2^12 ... 2^22, 2^24 clocks, never", aliases: []string{"E7752"}},
	{name: "AssoMultWinSize", number: 7753, packet: 2, at: Position{10, 0}, bits: 5, lasts: windowTime, min: 3, max: 30, initial: 7, unit: clock,
		meaning: "Greatest distance between neighbouring tags of one object"},
	{name: "AcMode", number: 7788, packet: 2, at: Position{10, 5}, bits: 2, initial: 1, meaning: "How the association sees the veto gate",
		choices: []string{"AcOff", "AcOn", "AcInverted", "AcForced"}, aliases: []string{"E7754"}},
	{name: "AssoEnablePsd", number: 7756, packet: 2, at: Position{10, 7}, bits: 1, initial: 1, meaning: "Use PSD tags in objects", aliases: []string{"EnAssoPsd"}},
	{name: "AssoEnableAfee", number: 7757, packet: 2, at: Position{11, 0}, bits: 1, stride: 1, initial: 1, meaning: "Use the channel's tags in objects", aliases: []string{"EnAssoAfee"}},
	{name: "ToutValMissNrj", number: 7776, packet: 2, at: Position{13, 3}, bits: 5, lasts: missTime, initial: 6, unit: "6.4 µs",
		meaning: "Tmiss, a tag's wait for its word: 26 + 128 (n + 1) clocks", aliases: []string{"TimeOutValMissNrj"}},
	{name: "EvtKeepSE", number: 7777, packet: 2, at: Position{14, 0}, bits: 1, initial: 1, meaning: "Store single events"},
	{name: "EvtKeepME", number: 7778, packet: 2, at: Position{14, 1}, bits: 1, initial: 1, meaning: "Store multiple events"},
	{name: "EvtKeepPE", number: 7779, packet: 2, at: Position{14, 2}, bits: 1, initial: 1, meaning: "Store PSD events"},
	{name: "EvtKeepPP", number: 7780, packet: 2, at: Position{14, 3}, bits: 1, meaning: "Store objects of PSD tags alone, as multiple events"},
	{name: "EvtSetTimeFmtPE", number: 7784, packet: 2, at: Position{14, 4}, bits: 1, meaning: "Put ΔT in the PSD word of a PE", aliases: []string{"EvtSetTimeFmt"}},
	{name: "EvtForceNVeto", number: 7781, packet: 2, at: Position{14, 5}, bits: 1, meaning: "Store vetoed events too"},
	{name: "EvtForceProcPE", number: 7785, packet: 2, at: Position{14, 6}, bits: 1, meaning: "Never demote a PE to an SE"},
	{name: "SpeStorageMode", number: 7782, packet: 2, at: Position{14, 7}, bits: 2, initial: 1, meaning: "Which energies go to the spectra",
		choices: []string{"None", "VetoedOnly", "SENonVetoedOnly", "All"}},
	{name: "HslXferLength", number: 7783, packet: 2, at: Position{15, 4}, bits: 16, min: 9, initial: 4096, unit: "words",
		meaning: "Length of an HSL packet; the link carries at most 39062", aliases: []string{"HslXferLen"}},

	{name: "DelayAfeeTT", number: 7820, packet: 3, at: Position{3, 0}, bits: 4, lasts: linear(1, 5), stride: 8, unit: clock, meaning: "Delay of the nominal tag: 5 + n clocks", aliases: []string{"DlyAfeeTT"}},
	{name: "DelayAfeeSat", number: 7800, packet: 3, at: Position{3, 4}, bits: 4, lasts: linear(1, 5), stride: 8, unit: clock, meaning: "Delay of the saturating tag: 5 + n clocks", aliases: []string{"DlyAfeeSat"}},
	{name: "DelayVetoFrst", number: 7840, packet: 3, at: Position{22, 0}, bits: 4, lasts: linear(1, 3), unit: clock, meaning: "Delay of the gate sent to the PSD: 3 + n clocks", aliases: []string{"DlyVetoFrst"}},
	{name: "DelayVetoScnd", number: 7841, packet: 3, at: Position{22, 4}, bits: 6, lasts: gateDelay, unit: clock, meaning: "Further delay of the internal gate: 3 + DelayVetoFrst + n clocks in all", aliases: []string{"DlyVetoScnd"}},
	{name: "XtndThresh", number: 7842, packet: 3, at: Position{23, 2}, bits: 8, lasts: linear(1, 2), initial: 20, unit: clock, meaning: "An ACS pulse saturates from n + 2 clocks"},
	{name: "XtndGateAbove", number: 7844, packet: 3, at: Position{24, 2}, bits: 8, lasts: linear(4, -1), initial: 20, unit: "200 ns", meaning: "Extension of a saturating ACS pulse: 4 n - 1 clocks"},
	{name: "XtndGateBelow", number: 7845, packet: 3, at: Position{25, 2}, bits: 8, lasts: linear(1, -1), initial: 10, unit: clock, meaning: "Extension of a nominal ACS pulse: n - 1 clocks"},
	{name: "DelayPsd", number: 7843, packet: 3, at: Position{26, 2}, bits: 5, lasts: linear(1, 5), unit: clock, meaning: "Delay of the PSD tag: 5 + n clocks", aliases: []string{"DlyPsd"}},
	{name: "RouteMode", number: 7848, packet: 3, at: Position{27, 2}, bits: 2, meaning: "Which signals reach the association",
		choices: []string{"NoRouting", "RouteSat", "RouteAcLeft", "RouteAcBoth"}, aliases: []string{"E7846"}},
}
