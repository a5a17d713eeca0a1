package lsl_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
)

func TestAdviceWarnsOfWhatTheManualWarnsOf(t *testing.T) {
	const forTests = "for tests"
	for settings, warnings := range map[string][]string{
		"":                                     nil,
		"NHslErrThrshold = 7; DelayPsd = 3":    nil,
		"HslXferLength = 24597":                nil,
		"NHslErrThrshold = 0":                  {"raise AlrtHslErr every second"},
		"NHslErrThrshold = 8":                  {"may never raise"},
		"NHslErrThrshold = 9":                  {"will never raise"},
		"NHslErrActThrshold = 0":               {"reset its ASIC every second"},
		"NHslErrActThrshold = 8":               {"may never reset"},
		"E7696 = 0; EnHslErrAct = 0":           {"^EnHslErrAct: .*" + forTests},
		"E7697 = 1; E7698 = 1; E7699 = 1":      {"^InhibAutotstCODE, InhibAutotstASIC, InhibAutotstRAM: .*self-test"},
		"RstFrontTFrame = 1; RstDialSm = 1":    {"^RstFrontTFrame, RstDialSm: .*carry nothing"},
		"RstRcveSerial = 1; RstFrontVeto = 1":  {"no energy", "no veto gate"},
		"RstFrontAfee_3 = 1; RstCountAfee = 1": {"^RstFrontAfee_3: ", "^RstCountAfee on 19 channels: "},
		"ToutScaleDropNrj = 6":                 {"64 Tmiss.* use 7$"},
		"ToutScaleDropNrj = 8":                 {"longer than needed.* use 7$"},
		"ToutScaleDropNrj = 15":                {"never drops"},
		"ToutValMissNrj = 31":                  {"64 Tmiss.* use 10$"},
		"HslXferLength = 512":                  {"only 512 words"},
		"RouteMode = 1":                        {forTests},
		"RouteMode = 2":                        {"set EvtForceProcPE", forTests},
		"RouteMode = 3; EvtForceProcPE = 1":    {"P-PA", "^EvtForceProcPE, RouteMode: "},
		"AcMode = 0; EvtKeepPP = 1":            {"^AcMode, EvtKeepPP: .*" + forTests},
	} {
		g := NewWithT(t)
		config, err := read("c.toml", strings.ReplaceAll(settings, "; ", "\n"))
		g.Expect(err).NotTo(HaveOccurred())
		advice := config.Advice()
		g.Expect(advice).To(HaveLen(len(warnings)), settings)
		for i, warning := range warnings {
			g.Expect(advice[i]).To(MatchRegexp(warning), settings)
		}
	}
}

func TestAdviceNamesEveryFlagThatIsNotNominal(t *testing.T) {
	for _, p := range lsl.Parameters() {
		if config := lsl.DefaultConfig(); p.Bits == 1 {
			p.Set(&config, 1-p.Default)
			NewWithT(t).Expect(config.Advice()).To(HaveExactElements(HavePrefix(p.Name + ": ")))
		}
	}
}
