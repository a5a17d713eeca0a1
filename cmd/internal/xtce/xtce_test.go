package xtce_test

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/xtce"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

func exported(t *testing.T, p *lsl.Profile) database {
	t.Helper()
	document, err := xtce.Document(p)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	d, err := parse(document)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return d
}

func packetsIn(t *testing.T, text string) (packets [][]byte) {
	t.Helper()
	for line := range strings.FieldsSeq(text) {
		packet, err := hex.DecodeString(line)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		packets = append(packets, packet)
	}
	NewWithT(t).Expect(packets).NotTo(BeEmpty())
	return packets
}

// agrees checks that one container alone fits the packet, and gives all that egse lsl decode does.
func agrees(t *testing.T, d database, prefix string, b lsl.Block) map[string]string {
	t.Helper()
	g, name, matches := NewWithT(t), fmt.Sprintf("%s%02X", prefix, byte(b.ID())), d.decode(b)
	g.Expect(matches).To(And(HaveLen(1), HaveKey(name)), "% X", b)
	values := matches[name]
	for _, f := range lsl.Layout(b.ID()) {
		if f.Register {
			register := packetsIn(t, values[f.Name])[0]
			register[len(register)-1] &= 0xFF << (8*len(register) - f.Bits)
			g.Expect(register).To(Equal(b.Bytes(f)), f.Name)
		} else {
			g.Expect(values[f.Name]).To(Equal(fmt.Sprint(b.Value(f))), f.Name)
		}
	}
	g.Expect(values["Checksum"]).To(Equal(fmt.Sprint(b[len(b)-1])))
	if b.ID() == lsl.StatusBlock {
		var h lsl.Housekeeping
		h.Read(b)
		for _, c := range lsl.Conditions() {
			if c.Mask < lsl.ExecTcNinit {
				name := strings.NewReplacer("WarnSts", "Sts", "WarnSpv", "Spv").Replace(c.Name)
				g.Expect(values[name]).To(Equal(fmt.Sprint(uint64(h.Second.Status&c.Mask/(c.Mask&-c.Mask)))), name)
			}
		}
	}
	return values
}

func TestNamesAreUniqueAndReferencesResolve(t *testing.T) {
	g, d := NewWithT(t), exported(t, lsl.DefaultProfile())
	g.Expect(d.XMLName.Space).To(Equal("http://www.omg.org/spec/XTCE/20180204"))
	resolve := func(from []*node, attribute string, set *node) {
		g.Expect(from).NotTo(BeEmpty())
		for _, n := range from {
			g.Expect(set.named(n.attr(attribute))).NotTo(BeNil(), n.attr(attribute))
		}
	}
	resolve(d.all("Parameter"), "parameterTypeRef", d.parameterTypes)
	resolve(slices.Concat(d.all("ParameterRefEntry"), d.all("Comparison")), "parameterRef", d.parameters)
	resolve(d.all("BaseContainer"), "containerRef", d.containers)
	resolve(d.all("Argument"), "argumentTypeRef", d.argumentTypes)
	for _, c := range d.commands.Children {
		resolve(c.all("ArgumentRefEntry"), "argumentRef", c.first("ArgumentList"))
	}
	for _, set := range append(d.all("ArgumentList"), d.parameters, d.parameterTypes, d.containers, d.argumentTypes, d.commands) {
		for _, n := range set.Children {
			g.Expect(n.attr("name")).To(MatchRegexp(`^\w+$`))
			g.Expect(set.named(n.attr("name"))).To(BeIdenticalTo(n))
		}
	}
	for _, p := range d.parameters.Children {
		g.Expect(p.attr("shortDescription")).NotTo(BeEmpty(), p.attr("name"))
	}
}

func TestUnitsRangesChoicesAndNumbersAreCarried(t *testing.T) {
	g, d := NewWithT(t), exported(t, lsl.DefaultProfile())
	for _, types := range []*node{d.parameterTypes, d.argumentTypes} {
		window := types.named("AssoMultWinSize_Type")
		valid := window.first("ValidRange")
		g.Expect([]string{window.first("Unit").Text, valid.attr("minInclusive"), valid.attr("maxInclusive")}).To(Equal([]string{"50 ns", "3", "30"}))
		choice := types.named("AcMode_Type").all("Enumeration")[2]
		g.Expect(choice.attr("value") + choice.attr("label")).To(Equal("2AcInverted"))
	}
	g.Expect(d.commands.named("Cfg02").first("ArgumentList").named("AcMode").attr("initialValue")).To(Equal("AcOn"))
	g.Expect(d.parameters.named("AcMode").all("Alias")[1].attr("alias")).To(Equal("E7754"))
	for _, p := range lsl.Parameters() {
		if p.Number != "" {
			g.Expect(d.parameters.named(p.Name).first("Alias").attr("alias")).To(Equal(p.Number))
		}
	}
}

func TestTheVectorsDecode(t *testing.T) {
	g, d := NewWithT(t), exported(t, lsl.DefaultProfile())
	for line := range strings.Lines(string(testkit.Read(t, testkit.Vector("hk-fields.jsonl")))) {
		var vector struct {
			Reply  string
			Fields map[string]json.Number
		}
		g.Expect(json.Unmarshal([]byte(line), &vector)).To(Succeed())
		values := agrees(t, d, "HK", packetsIn(t, vector.Reply)[0])
		for name, value := range vector.Fields {
			g.Expect(values[name]).To(Equal(value.String()), name)
		}
	}
	for _, file := range []string{"cfg-nominal.hex", "cfg-scrambled.hex"} {
		for _, packet := range packetsIn(t, string(testkit.Read(t, testkit.Vector(file)))) {
			agrees(t, d, "Cfg", packet)
		}
	}
}

func TestRealRepliesDecode(t *testing.T) {
	d := exported(t, lsl.DefaultProfile())
	for _, reply := range packetsIn(t, string(testkit.Read(t, testkit.Outside(t, "integral-downlink/dfee-replies.hex")))) {
		agrees(t, d, "HK", reply)
	}
}

func TestEveryBlockAndItsRequestDecodeUnderAnotherProfile(t *testing.T) {
	g, p, random := NewWithT(t), lsl.DefaultProfile(), rand.NewChaCha8([32]byte{})
	p.Reply.Acknowledge, p.Checksum.Command = 0x06, "sum"
	d := exported(t, p)
	for id := range lsl.LastBlock + 1 {
		data := make([]byte, id.Length()-3)
		for range 8 {
			_, _ = random.Read(data) // It cannot fail.
			agrees(t, d, "HK", lsl.EncodeReply(p.Reply.Acknowledge, byte(id), data))
		}
		g.Expect(d.decode(lsl.EncodeReply(0x80, byte(id), data))).To(BeEmpty())
		request, _ := p.Encode(lsl.Command{Action: lsl.Request, Block: id})
		g.Expect(d.decode(request)).To(HaveKeyWithValue("RequestHK", HaveKeyWithValue("BlockId", fmt.Sprint(byte(id)))))
	}
}

func TestTheSchemaAcceptsIt(t *testing.T) {
	schema := os.Getenv("EGSE_XTCE_XSD")
	if schema == "" {
		t.Skip("EGSE_XTCE_XSD is unset; it names the XTCE 1.2 schema, which is not part of the project")
	}
	document, err := xtce.Document(lsl.DefaultProfile())
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	file := testkit.Write(t, "dfee.xml", string(document))
	out, err := exec.CommandContext(t.Context(), testkit.Tool(t, "xmllint"), "--noout", "--nonet", "--schema", schema, file).CombinedOutput()
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), string(out))
}
