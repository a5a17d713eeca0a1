package monitor

import (
	"net/http"
	"net/http/httptest"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func acquire(tb testing.TB, m *Monitor, seconds int) (packets int) {
	tb.Helper()
	g := NewWithT(tb)
	box, err := emulator.New(emulator.Options{Powered: true})
	g.Expect(err).NotTo(HaveOccurred())
	dpe := egse.New(box, lsl.DefaultProfile())
	if m != nil {
		dpe = egse.New(m.Watch(box), lsl.DefaultProfile())
	}
	g.Expect(dpe.Start(tb.Context(), false)).To(Succeed())
	g.Expect(dpe.Acquire(tb.Context(), egse.Plan{Config: lsl.DefaultConfig(), Seconds: seconds, Stimulus: stimulus.Flight(1), OnTransfer: func(egse.Transfer) error {
		packets++
		return nil
	}})).To(Succeed())
	return packets
}

func get(m *Monitor, method, host, path string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(method, path, nil), httptest.NewRecorder() //nolint:noctx // It goes nowhere.
	r.Host = host
	m.handler("bench.example").ServeHTTP(w, r)
	return w
}

func TestAStuckPageDoesNotHoldTheCaptureUp(t *testing.T) {
	g, m := NewWithT(t), New(t.Context(), "", lsl.DefaultProfile(), hw.Info{Emulated: true})
	m.mu.Lock()
	g.Expect(acquire(t, m, 60)).To(BeNumerically(">", 60*lsl.FramesPerSecond))
	m.mu.Unlock()
	g.Expect(get(m, "GET", "localhost", "/").Body.String()).To(MatchRegexp(`skipped \d+ reports`))
}

func TestOnlyOurHostsMayOnlyRead(t *testing.T) {
	g, m := NewWithT(t), New(t.Context(), "", lsl.DefaultProfile(), hw.Info{Emulated: true})
	for _, host := range []string{"localhost:8125", "127.0.0.1:8125", "[::1]:8125", "BENCH.example"} {
		g.Expect(get(m, "GET", host, "/live").Code).To(Equal(http.StatusOK), host)
		g.Expect(get(m, "POST", host, "/live").Code).To(Equal(http.StatusMethodNotAllowed), host)
	}
	for _, host := range []string{"", "stranger.example:8125", "localhost.example", "127.0.0.1.example"} {
		g.Expect(get(m, "GET", host, "/live").Code).To(Equal(http.StatusForbidden), host)
	}
}

func TestAFailureIsShownAsText(t *testing.T) {
	g, m := NewWithT(t), New(t.Context(), "<i>", lsl.DefaultProfile(), hw.Info{})
	spec := &evidence.Spec{Suite: "mine", Name: "<script>", Outcome: evidence.Failed, Reason: "<b>"}
	g.Expect(m.RunBegan(&evidence.Record{Specs: []*evidence.Spec{spec, {}}})).To(Succeed())
	g.Expect(m.SpecEnded(nil, spec)).To(Succeed())
	g.Expect(get(m, "GET", "localhost", "/live").Body.String()).To(And(
		ContainSubstring("1 of 2 specs"), ContainSubstring("mine: &lt;script&gt;"), ContainSubstring("&lt;b&gt;"), ContainSubstring("&lt;i&gt;")))
}

func BenchmarkCapture(b *testing.B) {
	for name, m := range map[string]*Monitor{"alone": nil, "watched": New(b.Context(), "", lsl.DefaultProfile(), hw.Info{Emulated: true})} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				acquire(b, m, 100)
			}
		})
	}
}
