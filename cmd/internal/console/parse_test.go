package console

import (
	"errors"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

var mistakes = map[string]string{
	"shwo":                           "did you mean show?",
	"AcMode = 1":                     "did you mean set AcMode?",
	"set AcMode":                     "usage: set NAME VALUE",
	"set AcMode sideways":            "AcOff, AcOn, AcInverted, AcForced",
	"set E7753 31":                   "it must be 3 to 30",
	"set DelayAfeeTT 1 2 3":          "has 3 values",
	"mode fast":                      "stdby, conf, oper or diag",
	"read 13":                        "$00 to $12",
	"wait 5":                         "with its unit",
	"wait -1s":                       "it must be 0s to",
	"raw 4":                          "odd number",
	"raw sum":                        "usage: raw",
	"fire afee":                      "needs a channel",
	"fire sat 19":                    "it must be 0 to 18",
	"fire at=1us psd":                "must follow its pulse",
	"fire acs word=1":                "carries no word",
	"fire psd word=$10000":           "0 to 65535",
	"fire psd acs times=10000":       "at most 10000 pulses",
	"fire psd times=100 every=1s":    "over at most 1m",
	"fire psd width=0s":              "it must be 1ns to 1s",
	"fire psd at=99999999999999999h": "with its unit",
}

func TestAMistakeIsGivenItsCause(t *testing.T) {
	for line, cause := range mistakes {
		_, err := parse(line)
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(cause)), line)
	}
}

func TestForgivingLinesAndTheHelpsExamplesParse(t *testing.T) {
	lines := []string{"", " # Nothing.", "SET hslxferlen = 4 096", "set 7753 7,0", `set AcMode "acon"`, "set DelayAfeeTT [" + strings.Repeat("1, ", 19) + "]", "Mode Standby", "wait 1.5 s", "exit"}
	for _, v := range verbs() {
		lines = append(lines, v.example)
	}
	for _, line := range lines {
		NewWithT(t).Expect(parse(line)).NotTo(BeNil(), line)
	}
}

func TestCompletion(t *testing.T) {
	for typed, want := range map[string]string{
		"fi": "fire ", "s": "s", "set delayafee": "set DelayAfee", "set delayafeett_7": "set DelayAfeeTT_7 ", "show e7753": "show E7753 ",
		"set RouteMode=routes": "set RouteMode=RouteSat ", "set EvtKeepPP t": "set EvtKeepPP true ", "mode o": "mode oper ", "fire psd wi": "fire psd width=", "set é": "set é",
	} {
		got, _ := complete(typed)
		NewWithT(t).Expect(got).To(Equal(want))
	}
}

func FuzzLine(f *testing.F) {
	for line := range mistakes {
		f.Add(line)
	}
	for _, v := range verbs() {
		f.Add(v.example)
	}
	f.Fuzz(func(t *testing.T, line string) {
		g := NewWithT(t)
		do, err := parse(line)
		_, mistake := errors.AsType[Mistake](err)
		g.Expect(do == nil).To(Equal(mistake), "a line gives an action or a mistake")
		completed, _ := complete(line)
		g.Expect(completed).To(HavePrefix(line[:strings.LastIndexAny(line, " =")+1]))
	})
}
