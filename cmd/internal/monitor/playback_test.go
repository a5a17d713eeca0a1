package monitor

import (
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

func TestAFileThatIsNoRecordingIsNamed(t *testing.T) {
	g := NewWithT(t)
	path := testkit.Write(t, "links.pcapng", "no traffic")
	stored, err := OpenRecording(filepath.Dir(path))
	g.Expect(err).NotTo(HaveOccurred())
	defer stored.Close()
	g.Expect(stored.Record).To(BeNil())
	g.Expect(stored.Play(t.Context(), stored.NewMonitor(t.Context()), 1)).To(MatchError(HavePrefix(path)))
}

func TestAPageWithNoHostIsForThisMachineOnly(t *testing.T) {
	g := NewWithT(t)
	site, err := New(t.Context(), "bench", lsl.DefaultProfile(), hw.Info{Emulated: true}).Listen(":0")
	g.Expect(err).NotTo(HaveOccurred())
	defer site.Stop()
	g.Expect(site.URL).To(HavePrefix("http://127.0.0.1:"))
	g.Expect(site.Public).To(BeFalse())
}
