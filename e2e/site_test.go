package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"lintel/internal/testenv"
)

const (
	ann, bob     = "ann@example.com", "bob@example.com"
	goodPassword = "lantern otter pickle drum"
	newPassword  = "violet canoe thimble frost"
	appSecret    = "app+secret/0123456789%41 z"
	serverSecret = "server-secret-0123456789-0123456789"
	callback     = "https://app.example/cb"
)

// The apps' addresses are never contacted: visitors stop at Lintel's edge.
const defaultClients = `
  - id: app
    name: Grafana
    url: https://app.example/
    secret: "` + appSecret + `"
    redirect_uris: [` + callback + `]
    post_logout_redirect_uris: [https://app.example/bye]
    grant_types: [authorization_code, refresh_token, client_credentials]
    scopes: [reports.read, reports.write]
  - {id: other, secret: "` + appSecret + `", redirect_uris: [` + callback + `]}
  - {id: spa, public: true, redirect_uris: [` + callback + `]}`

// settings are the config's top-level keys, each with its YAML. ADDRESS stands
// for where Lintel listens, and PORT for its port.
type settings map[string]string

// withClient is the default clients and one more, which has the usual secret and callback.
func withClient(id, yaml string) settings {
	return settings{"clients": fmt.Sprintf("%s\n  - {id: %s, secret: %q, redirect_uris: [%s], %s}", defaultClients, id, appSecret, callback, yaml)}
}

// A site is a folder with a config, and the Lintel that runs on it.
type site struct {
	*testing.T
	dir, address string
	issuer       string
	settings     settings
	flags        []string

	server        *exec.Cmd
	terminal, log *testenv.Output
	mailsRead     map[string]int
	// backends are the instances that requests take turns on.
	backends []string
	turn     atomic.Int64
	// direct is set if Lintel itself serves https.
	direct *http.Transport
	// gateway turns a broken connection into a 502, for tests that break them.
	gateway bool
	// wrapper is a command that Lintel is run through.
	wrapper []string
}

// start runs a Lintel on SQLite, beside the other tests.
func start(t *testing.T, changes ...settings) *site {
	t.Helper()
	t.Parallel()
	return newSite(t, changes...).start()
}

func onEachDatabase(t *testing.T, test func(*site), changes ...settings) {
	eachDatabase(t, func(s *site) { test(s.start()) }, changes...)
}

// eachDatabase leaves starting the site to the test.
func eachDatabase(t *testing.T, test func(*site), changes ...settings) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) { test(newSite(t, changes...)) })
	t.Run("postgres", func(t *testing.T) { test(newSite(t, append(changes, postgres(testenv.Database(t)))...)) })
}

func postgres(url string) settings { return settings{"database": url, "secret": serverSecret} }

func newSite(t *testing.T, changes ...settings) *site {
	s := &site{
		T: t, dir: t.TempDir(), address: testenv.FreeAddress(t), terminal: new(testenv.Output), log: new(testenv.Output), mailsRead: map[string]int{},
		settings: settings{"issuer": "http://ADDRESS", "listen": "ADDRESS", "database": "lintel.db", "clients": defaultClients},
	}
	s.backends = []string{s.address}
	s.configure(changes...)
	t.Cleanup(func() {
		s.stop()
		s.checkLog()
	})
	return s
}

func (s *site) expand(yaml string) string {
	return strings.NewReplacer("ADDRESS", s.address, "PORT", s.address[strings.LastIndex(s.address, ":")+1:]).Replace(yaml)
}

func (s *site) configure(changes ...settings) {
	for _, change := range changes {
		maps.Copy(s.settings, change)
	}
	var file strings.Builder
	for _, key := range slices.Sorted(maps.Keys(s.settings)) {
		fmt.Fprintf(&file, "%s: %s\n", key, s.expand(s.settings[key]))
	}
	s.issuer = s.expand(s.settings["issuer"])
	s.writeFile("config.yaml", file.String())
}

func (s *site) writeFile(name, content string) string {
	path := filepath.Join(s.dir, name)
	must(s, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func (s *site) command(args ...string) *exec.Cmd {
	args = slices.Concat(s.wrapper, []string{binary(s.T)}, args)
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env = s.dir, append(os.Environ(), raceOptions, "LINTEL_CONFIG=")
	return cmd
}

func (s *site) start() *site {
	s.Helper()
	s.launch()
	s.awaitStart()
	return s
}

func (s *site) launch() {
	s.server = s.command(append([]string{"serve"}, s.flags...)...)
	s.server.Stdout, s.server.Stderr = s.terminal, s.log
	must(s, s.server.Start())
}

func (s *site) awaitStart() {
	s.Helper()
	testenv.Eventually(s, "Lintel to listen", func() bool { return testenv.Listening(s.address) || strings.Contains(s.log.String(), "lintel: ") })
	client := &http.Client{Timeout: testenv.Patience, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + s.address + "/")
	if err != nil && strings.Contains(s.log.String(), "lintel: ") {
		s.Fatalf("Lintel did not start:\n%s", s.log)
	}
	if err == nil {
		response.Body.Close()
	}
}

func (s *site) stop() {
	if s.server == nil {
		return
	}
	if s.server.Process.Signal(syscall.SIGTERM) != nil {
		s.kill()
		return
	}
	if err := s.server.Wait(); err != nil {
		s.Errorf("Lintel did not stop cleanly: %v", err)
	}
	s.server = nil
}

func (s *site) kill() {
	s.server.Process.Kill()
	s.server.Wait()
	s.server = nil
}

func (s *site) restart(changes ...settings) {
	s.stop()
	s.configure(changes...)
	s.start()
}

var neverLogged = regexp.MustCompile(`DATA RACE|panic|l(ac|at|rt|dc|fa)_\w|eyJ|token=|fake_\w|upstream-secret|` +
	goodPassword + "|" + directoryPassword + "|" + newPassword + "|" + serverSecret + "|" + regexp.QuoteMeta(appSecret))

// shortID is the public start of a registered client's ID, whose random letters may spell anything.
var shortID = regexp.MustCompile(`lrc_[\w-]{20}…`)

func (s *site) checkLog() {
	for line := range strings.Lines(s.log.String()) {
		if found := neverLogged.FindString(shortID.ReplaceAllString(line, "")); found != "" {
			s.Errorf("the log holds %q, in: %s", found, line)
		}
	}
	if log := s.log.String(); s.Failed() {
		s.Logf("the end of the log:\n%s", log[max(0, len(log)-4000):])
	}
}

func (s *site) logs(text string) {
	s.Helper()
	testenv.Eventually(s, "the log to say "+text, func() bool { return strings.Contains(s.log.String(), text) })
}

// try runs a command with goodPassword on its standard input.
func (s *site) try(args ...string) (string, error) {
	cmd := s.command(args...)
	cmd.Stdin = strings.NewReader(goodPassword + "\n")
	output, err := cmd.CombinedOutput()
	return string(output), err
}

func (s *site) run(args ...string) string {
	s.Helper()
	output, err := s.try(args...)
	if err != nil {
		s.Fatalf("lintel %s: %v\n%s", strings.Join(args, " "), err, output)
	}
	return output
}

// fails runs a command that must fail and say the given text.
func (s *site) fails(text string, args ...string) {
	s.Helper()
	if output, err := s.try(args...); err == nil || !strings.Contains(output, text) {
		s.Errorf("lintel %s: %v, and no %q in:\n%s", strings.Join(args, " "), err, text, output)
	}
}

func (s *site) url(route string) string { return strings.TrimSuffix(s.issuer, "/") + route }

func (s *site) owns(target *url.URL) bool {
	issuer, _ := url.Parse(s.issuer)
	return target.Scheme == issuer.Scheme && target.Host == issuer.Host
}

// RoundTrip is a load balancer that ends TLS in front of the site's instances.
func (s *site) RoundTrip(r *http.Request) (*http.Response, error) {
	if !s.owns(r.URL) {
		return nil, fmt.Errorf("%s is not this Lintel", r.URL)
	}
	if s.direct != nil {
		return s.direct.RoundTrip(r)
	}
	forwarded := r.Clone(r.Context())
	forwarded.URL.Scheme, forwarded.URL.Host = "http", s.backends[int(s.turn.Add(1))%len(s.backends)]
	forwarded.Close = true // A kept connection would not survive a restart.
	response, err := http.DefaultTransport.RoundTrip(forwarded)
	if s.gateway {
		return asGateway(response, err), nil
	}
	return response, err
}

// useTLS gives the site a new certificate, and returns the file that holds it.
func (s *site) useTLS() string {
	certificate, key := testenv.Certificate(s)
	s.direct = &http.Transport{TLSClientConfig: &tls.Config{RootCAs: x509.NewCertPool()}, DisableKeepAlives: true, ForceAttemptHTTP2: true}
	s.direct.TLSClientConfig.RootCAs.AppendCertsFromPEM([]byte(certificate))
	s.writeFile("key.pem", key)
	path := s.writeFile("cert.pem", certificate)
	s.configure(settings{"issuer": "https://ADDRESS", "tls": "{cert_file: cert.pem, key_file: key.pem}"})
	return path
}
