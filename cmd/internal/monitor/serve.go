package monitor

import (
	"cmp"
	"context"
	"embed"
	"fmt"
	"html/template"
	"net"
	"net/http"
	"net/netip"
	"os"
	"strings"
	"time"
)

// DefaultAddress is on loopback only.
const DefaultAddress = "127.0.0.1:8125"

//go:embed page.html page.js
var files embed.FS

var page = template.Must(template.New("page.html").Funcs(functions).ParseFS(files, "page.html"))

// Site is a page that is being served.
type Site struct {
	URL string
	// Public says that other machines can reach it.
	Public bool
	Stop   func()
}

// Listen starts to serve the page at HOST:PORT. With no host, it serves this machine only.
func (m *Monitor) Listen(address string) (Site, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return Site{}, fmt.Errorf("the page's address must be HOST:PORT, such as %s: %w", DefaultAddress, err)
	}
	address = net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port)
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", address)
	if err != nil {
		return Site{}, fmt.Errorf("the page cannot be served; try another port: %w", err)
	}
	go m.Serve(listener, host)
	at, isTCP := listener.Addr().(*net.TCPAddr)
	return Site{
		URL:    fmt.Sprintf("http://%v/", listener.Addr()),
		Public: isTCP && !at.IP.IsLoopback(),
		Stop:   func() { listener.Close() },
	}, nil
}

// Serve serves the page until the listener is closed. Name is the host that the user asked to listen on.
func (m *Monitor) Serve(listener net.Listener, name string) {
	server := &http.Server{Handler: m.handler(name), ReadHeaderTimeout: 5 * time.Second,
		WriteTimeout: 10 * time.Second, IdleTimeout: time.Minute}
	_ = server.Serve(listener) // It ends with the listener, and the capture does not depend on it.
	_ = server.Close()
}

// ours turns away a name that a stranger's DNS could point at this machine. An address cannot be rebound.
func ours(header, name string) bool {
	host, _, err := net.SplitHostPort(header)
	if err != nil {
		host = strings.Trim(header, "[]")
	}
	machine, _ := os.Hostname() // Without it the other names serve.
	_, notAddress := netip.ParseAddr(host)
	ourName := host != "" && (strings.EqualFold(host, name) || strings.EqualFold(host, machine))
	return notAddress == nil || strings.EqualFold(host, "localhost") || ourName
}

func (m *Monitor) handler(name string) http.Handler {
	drawing := make(chan struct{}, 1) // However many watch, one page is drawn at a time.
	render := func(w http.ResponseWriter, r *http.Request) {
		var text strings.Builder
		drawing <- struct{}{}
		err := page.ExecuteTemplate(&text, cmp.Or(strings.TrimPrefix(r.URL.Path, "/"), "page.html"), m.view())
		if <-drawing; err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write([]byte(text.String())) // The browser may have gone.
	}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", render)
	routes.HandleFunc("GET /live", render)
	routes.Handle("GET /page.js", http.FileServerFS(files))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !ours(r.Host, name) {
			http.Error(w, "open this page by its address, as localhost, or by the name given to listen on",
				http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; script-src 'self'; "+
			"connect-src 'self'; img-src data:; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		routes.ServeHTTP(w, r)
	})
}
