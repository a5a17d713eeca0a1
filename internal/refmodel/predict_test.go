package refmodel_test

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/refmodel"
	"example.com/egse/internal/refmodel/draw"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	ns, us    = time.Nanosecond, time.Microsecond
	sceneSlot = refmodel.SceneLength + 400*us
)

var testBench = refmodel.Bench{EdgeError: 10 * ns, WidthError: 20 * ns, WordTime: 3200 * ns}

// blur puts a scene at a random phase, and gives each edge its jitter and the bench's error.
func blur(r *rand.Rand, scene []stimulus.Pulse, origin time.Duration) (pulses []pulse) {
	within := func(reach time.Duration) int64 { return r.Int64N(2*int64(reach)+1) - int64(reach) }
	phase := r.Int64N(2 * nanosPerClock)
	for _, p := range scene {
		start := int64(origin) + phase + int64(p.Start) + within(testBench.EdgeError)
		rises := start + within(refmodel.Jitter/2)
		falls := start + int64(p.Width) + within(testBench.WidthError) + within(refmodel.Jitter/2)
		pulses = append(pulses, pulse{
			start: rises, width: falls - rises, wordDelay: max(int64(p.WordDelay), int64(testBench.WordTime)),
			line: p.Line, word: uint16(p.Word), hasWord: p.HasWord,
		})
	}
	return pulses
}

// modelScenes plays scenes in one frame of the clock-by-clock model.
func modelScenes(
	t *testing.T, r *rand.Rand, config *lsl.Config, scenes []*refmodel.Prediction,
) ([]refmodel.Played, []hsl.Spectrum, *lsl.Second) {
	t.Helper()
	played, run := make([]refmodel.Played, len(scenes)), trial{config: *config}
	for i, scene := range scenes {
		origin := time.Duration(i)*sceneSlot + 200*us
		played[i] = refmodel.Played{Prediction: scene, Origin: float64(origin / lsl.ClockPeriod)}
		run.pulses = append(run.pulses, blur(r, scene.Pulses, origin)...)
	}
	out, reached := runModel(run, framesPerSecond-1)
	NewWithT(t).Expect(reached).NotTo(HaveKey(stall))
	raw, _ := binary.Append(nil, binary.BigEndian, out.packets[1])
	came, err := hsl.NewDecoder(profile).Decode(raw)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	refmodel.Deal(came, func(when hsl.Time) *hsl.Packet { return &played[when.Duration()/sceneSlot].Came })
	return played, came.Spectra, &lsl.Second{Counters: out.seconds[0].Counters, Status: out.seconds[0].status}
}

func differences(checks []refmodel.Check) (found []string) {
	for _, c := range checks {
		if c.Difference != "" {
			found = append(found, c.Difference)
		}
	}
	return found
}

func TestTheModelsResultsLieWithinThePredictions(t *testing.T) {
	const scenesInRun = 50
	var corners refmodel.Corner
	for seed := range uint64(testkit.Repeats(3, 30)) {
		r := rand.New(rand.NewPCG(seed, 1))
		for run, config := range draw.Configs(seed, testBench) {
			source := draw.NewScenes(seed, run, &config, testBench, profile)
			scenes := make([]*refmodel.Prediction, scenesInRun)
			for i := range scenes {
				scenes[i] = source.Next()
				corners |= scenes[i].Corners
			}
			if found := differences(refmodel.Judge(modelScenes(t, r, &config, scenes))); found != nil {
				t.Errorf("seed %d, run %d: %q", seed, run, found)
			}
		}
	}
	NewWithT(t).Expect((refmodel.AllCorners &^ corners).Names()).To(BeEmpty())
}

func TestJudgeWordsEachKindOfDifference(t *testing.T) {
	config := lsl.DefaultConfig()
	config.SpeStorageMode, config.EvtSetTimeFmtPE, config.AssoMultWinSize = lsl.SpeAll, true, 30
	scene, err := refmodel.Predict(&config, testBench, []stimulus.Pulse{
		stimulus.Tag(1, 0x4001), stimulus.Tag(2, 0x4002).After(10 * us), stimulus.Tag(3, 0x4003).After(11 * us),
		stimulus.Tag(4, 0x4004).After(20 * us), stimulus.PSDTag(hsl.ID(true, 5, 4)).After(21 * us),
	})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	type result struct {
		*hsl.Packet
		spectra []hsl.Spectrum
		*lsl.Second
	}
	spectrum := func(r result, d lsl.Detector) *hsl.Spectrum {
		return &r.spectra[slices.IndexFunc(r.spectra, func(s hsl.Spectrum) bool { return s.Detector == d })]
	}
	for due, spoil := range map[string]func(result){
		"$4001 was due from detector 1, got $4000":          func(r result) { r.Singles[0].Energy-- },
		"SE on detector 1 ($4001) was due, and did not":     func(r result) { r.Singles = nil },
		"SE on detector 1 ($4001) came, and was not due":    func(r result) { r.Singles = append(r.Singles, r.Singles[0]) },
		"time 1 to 2 was due, got 3":                        func(r result) { r.Singles[0].Time = 3 },
		"18 to 22 from detector 2 to detector 3":            func(r result) { r.Multiples[0].Elements[1].DT = 23 },
		"-22 to -18 from detector 3 to detector 2":          func(r result) { r.Multiples[0].Elements[0].DT = hsl.HighestFirst },
		"from the AFEE tag to the PSD tag was due, got -20": func(r result) { r.PSDEvents[0].ID = hsl.ID(false, 5, 20) },
		"label $005 was due, got $006":                      func(r result) { r.PSDEvents[0].ID = hsl.ID(true, 6, 20) },
		"spectrum 2: $4002 was due, got no further word":    func(r result) { spectrum(r, 2).Energies = nil },
		"9: no further word was due, got $0007":             func(r result) { spectrum(r, 9).Energies = []hsl.Word{7} },
		"CntAfeeNVeto_3: 1 was due, got 0":                  func(r result) { r.CntAfeeNVeto[3] = 0 },
		"CntAfeeDTime_1: 221 to 239 was due, got 240":       func(r result) { r.CntAfeeDTime[1] = 240 },
		"NoteTimeOut was due to be clear, but is set":       func(r result) { r.Status |= lsl.NoteTimeOut },
	} {
		played, spectra, second := modelScenes(t, rand.New(rand.NewPCG(1, 1)), &config, []*refmodel.Prediction{scene})
		spoil(result{&played[0].Came, spectra, second})
		NewWithT(t).Expect(differences(refmodel.Judge(played, spectra, second))).To(ConsistOf(ContainSubstring(due)))
	}
}

func TestAnErrorOfOneClockInEveryDeltaTShowsInTheMean(t *testing.T) {
	g, config := NewWithT(t), lsl.DefaultConfig()
	config.AssoMultWinSize = 30
	scene, err := refmodel.Predict(&config, testBench, []stimulus.Pulse{stimulus.Tag(2, 1), stimulus.Tag(3, 2).After(us)})
	g.Expect(err).NotTo(HaveOccurred())
	played, _, _ := modelScenes(t, rand.New(rand.NewPCG(1, 1)), &config, slices.Repeat([]*refmodel.Prediction{scene}, 50))
	for _, s := range played {
		s.Came.Multiples[0].Elements[1].DT++
	}
	g.Expect(differences(refmodel.Judge(played, nil, nil))).To(ContainElement(ContainSubstring("units off on average")))
}

func TestADecisionThatCouldGoEitherWayIsAmbiguous(t *testing.T) {
	config := lsl.DefaultConfig()
	config.ToutScaleDropNrj = 2
	tag, id := stimulus.Tag(1, 1).Lasting(us).After(us), stimulus.PSDTag(hsl.ID(true, 0, 1))
	wordless, tmiss := tag.WithoutWord(), config.Tmiss().Duration()
	for cause, pulses := range map[string][]stimulus.Pulse{
		"the window":        {tag, stimulus.Tag(2, 1).After(us + 350*ns)},
		"the gate's edge":   {tag, stimulus.Shield(2 * us).After(us + 100*ns)},
		"XtndThresh":        {stimulus.Shield(1100 * ns)},
		"Tmiss":             {tag.WordAt(tmiss)},
		"may be dropped":    {tag.WordAt(2 * tmiss), wordless.After(2*tmiss + 200*us)},
		"the input filter":  {tag.Lasting(200 * ns)},
		"the last one":      {stimulus.Shield(2 * us), stimulus.Shield(2 * us).After(5950 * ns)},
		"another on its":    {tag, tag.After(2 * us)},
		"the P-PA event":    {id.WithoutWord(), tag.After(-500 * ns), stimulus.Tag(2, 1).After(us), id.After(us + 50*ns)},
		"outside the scene": {tag.After(refmodel.SceneLength)},
	} {
		_, err := refmodel.Predict(&config, testBench, pulses)
		doubt, _ := errors.AsType[*refmodel.Ambiguous](err)
		NewWithT(t).Expect(doubt).To(MatchError(ContainSubstring(cause)), cause)
	}
}
