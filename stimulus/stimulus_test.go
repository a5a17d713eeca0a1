package stimulus_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func Example() {
	var script stimulus.Script
	script.Add(130*time.Millisecond, stimulus.Tag(3, 0x4100), stimulus.Tag(4, 0x4200).After(350*time.Nanosecond))
	source := script.Play([stimulus.Lines]time.Duration{})
	for frame := range 2 {
		pulses, _ := source.Next(nil)
		fmt.Println(frame, len(pulses))
	}
	// Output:
	// 0 0
	// 1 2
}

const header = "time_ns,source,channel,width_ns,word\n"

func framesOf(tb testing.TB, source stimulus.Source, count int) (frames [][]stimulus.Pulse) {
	tb.Helper()
	for range count {
		pulses, err := source.Next(nil)
		if err != nil {
			tb.Fatal(err)
		}
		if !slices.IsSortedFunc(pulses, func(a, b stimulus.Pulse) int { return int(a.Start - b.Start) }) ||
			slices.ContainsFunc(pulses, func(p stimulus.Pulse) bool { return !p.Valid() }) {
			tb.Fatal("a frame's pulses are out of order or invalid")
		}
		frames = append(frames, pulses)
	}
	return frames
}

func TestPulseListsAsPeopleSaveThem(t *testing.T) {
	want := [][]stimulus.Pulse{
		{{Start: 100, Width: 23000, Line: stimulus.Afee(3), Word: 0x1D13, HasWord: true}},
		{{Start: 5, Width: 500, Line: stimulus.ACS}, {Start: 6, Width: 9, Line: stimulus.Sat(18)}},
	}
	for _, text := range []string{
		header + "100,afee,3,23000,7443\n125000005,acs,,500,\n125000006,sat,18,9,\n",
		header + "125000006,sat,18,9\n125000005,acs,,500\n100,afee,3,23000,$1D13",
		"\uFEFFRun 7, pulses\r\n\r\nSource;Time_NS;Channel;Word;Width_ns;note\r\nAFEE;100,0;3;0x1D13;23000;first\r\n;;;;;\r\nacs;125000005;;;500\r\nsat;125000006;18;;9\r\n",
	} {
		list, err := stimulus.ReadList("p", strings.NewReader(text))
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		NewWithT(t).Expect(framesOf(t, list, 2)).To(Equal(want))
	}
}

func TestBadPulseListsNameTheLineAndCause(t *testing.T) {
	for text, message := range map[string]string{
		header + "1,afee,19,1,":                          "p:2: channel is 19; it must be 0 to 18",
		header + "1,afee,,1,":                            "p:2: channel is empty",
		header + "1,acs,,1,\n-1,acs,,1,":                 "p:3: time_ns is -1",
		header + "1,bgo,,1,":                             `p:2: source is "bgo"`,
		header + "1,afee,1,0,":                           "p:2: width_ns is 0",
		header + "1,afee,1,1,65536":                      "p:2: word is 65536",
		header + "1,sat,1,1,5":                           "p:2: only afee and psd pulses have a word",
		header + "1,afee,1,23,000,5":                     "p:2: the row has 6 cells",
		header + "1,afee,3,23":                           "p:2: the row ends before its word",
		header + "1,afee":                                "p:2: channel is empty",
		"1,afee,1,1,1":                                   "p:1: a pulse comes before the header",
		"time_ns,source,channel,width_ns":                "p:1: the header lacks the column word",
		"time_us,source,channel,width_ns,word":           `p:1: column "time_us" is unknown`,
		"time_ns,source,channel,width_ns,word,delay\n1,": `p:1: column "delay"`,
		"": "p:1: there is no header",
	} {
		NewWithT(t).Expect(stimulus.ReadList("p", strings.NewReader(text))).Error().To(MatchError(HavePrefix(message)))
	}
}

func TestFlightDependsOnItsSeedAlone(t *testing.T) {
	g, first := NewWithT(t), framesOf(t, stimulus.Flight(7), 3)
	g.Expect(slices.EqualFunc(first, framesOf(t, stimulus.Flight(7), 3), slices.Equal)).To(BeTrue())
	g.Expect(slices.Equal(first[0], framesOf(t, stimulus.Flight(8), 1)[0])).To(BeFalse())
	g.Expect(len(first[0]) * lsl.FramesPerSecond).To(BeNumerically("~", 127_000, 0.05*127_000))
}

func TestTheCameraIsAHexagon(t *testing.T) {
	touching := map[lsl.Detector][]lsl.Detector{0: {1, 2, 3, 4, 5, 6}, 1: {0, 2, 6, 7, 8, 9}, 7: {1, 6, 8, 18}, 8: {1, 7, 9}}
	for a, want := range touching {
		var found []lsl.Detector
		for b := range lsl.Detector(lsl.Detectors) {
			ax, ay := stimulus.Place(a)
			if bx, by := stimulus.Place(b); math.Abs(math.Hypot(ax-bx, ay-by)-1) < 1e-9 {
				found = append(found, b)
			}
		}
		NewWithT(t).Expect(found).To(Equal(want))
	}
}

func FuzzReadList(f *testing.F) {
	f.Add("time_ns,source,channel,width_ns,word,word_delay_ns\n5,psd,,500,1,9\n1,afee,2,3,,\n")
	f.Fuzz(func(t *testing.T, text string) {
		if list, err := stimulus.ReadList("p", strings.NewReader(text)); err == nil {
			framesOf(t, list, 3)
		}
	})
}
