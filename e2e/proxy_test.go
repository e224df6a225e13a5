package e2e

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"lintel/internal/testenv"
)

// A proxyKind runs the block that `lintel check` prints, at a loopback address.
type proxyKind struct {
	name string
	// openPath does what the block's comment says, to leave /health open.
	openPath func(block string) string
	command  func(t *testing.T, block, address string) *exec.Cmd
}

var caddy = proxyKind{
	"Caddy",
	strings.NewReplacer("# To leave a path open: ", "", "@guarded path *", "").Replace,
	func(t *testing.T, block, _ string) *exec.Cmd {
		cmd := exec.Command(testenv.Find(t, "this test needs Caddy: apt-get install caddy", "caddy"), "run")
		cmd.Dir = t.TempDir()
		cmd.Env = append(os.Environ(), "XDG_CONFIG_HOME="+cmd.Dir, "XDG_DATA_HOME="+cmd.Dir)
		must(t, os.WriteFile(filepath.Join(cmd.Dir, "Caddyfile"), []byte("{\nadmin off\nauto_https off\n}\n"+strings.Replace(block, "{\n", "{\nbind 127.0.0.1\n", 1)), 0o600))
		return cmd
	},
}

var nginx = proxyKind{
	"nginx",
	func(block string) string {
		location := regexp.MustCompile(`(?s)location / \{.*?\n\}`).FindString(block)
		return block + strings.NewReplacer("location / {", "\nlocation = /health { auth_request off;", ":8080;", ":8080/health;").Replace(location) + `
			location /added { proxy_pass http://127.0.0.1:8080; }
			location /denied { deny all; }`
	},
	func(t *testing.T, block, address string) *exec.Cmd {
		program := testenv.Find(t, "this test needs nginx: apt-get install nginx", "nginx", "/usr/sbin/nginx")
		dir := unprivilegedDir(t, func(string) map[string]string {
			return map[string]string{"nginx.conf": `daemon off; pid pid; error_log log; events {} http {
				access_log off; client_body_temp_path a; proxy_temp_path b; fastcgi_temp_path c; uwsgi_temp_path d; scgi_temp_path e;
				underscores_in_headers on;
				server { listen ` + address + ";\n" + block + "\n}}"}
		})
		return testenv.Unprivileged(program, "-p", dir, "-e", "log", "-c", "nginx.conf")
	},
}

// traefik takes too long to build for every run. It joins the others if LINTEL_TRAEFIK is its path.
var traefik = proxyKind{
	"Traefik",
	func(block string) string {
		return strings.Replace(block, "  middlewares:\n", "    open: {rule: 'Host(`wiki.test`) && Path(`/health`)', middlewares: [wiki-strip], service: wiki}\n  middlewares:\n", 1)
	},
	func(t *testing.T, block, address string) *exec.Cmd {
		file := filepath.Join(t.TempDir(), "wiki.yaml")
		must(t, os.WriteFile(file, []byte(block), 0o600))
		return exec.Command(os.Getenv("LINTEL_TRAEFIK"), "--global.checkNewVersion=false", "--entryPoints.web.address="+address, "--providers.file.filename="+file)
	},
}

// behind starts a Lintel, and an app whose host name is not related to it behind a proxy. It returns the app's origin and the proxy's address.
func behind(t *testing.T, kind proxyKind) (s *site, origin, address string) {
	address = testenv.FreeAddress(t)
	origin = "http://" + strings.Replace(address, "127.0.0.1", "wiki.test", 1)
	s = newSite(t, settings{"issuer": "http://localhost:PORT", "trusted_proxies": "[127.0.0.1]", "clients": `
  - {id: wiki, name: Wiki, url: "` + origin + `", forward_auth: true, allow_http: true, allowed_groups: [ops]}`}).start()
	s.addUser(ann, "--name", "Ann Lee", "--group", "ops")

	_, block, _ := strings.Cut(s.run("check"), "For Wiki behind "+kind.name+"\n\n")
	block = regexp.MustCompile(`(?s)\n(For Wiki behind|warning:).*`).ReplaceAllString(block, "")
	block = strings.ReplaceAll(kind.openPath(block), "127.0.0.1:8080", strings.TrimPrefix(serveOnLoopback(t, echoApp), "http://"))
	runBeside(t, kind.command(t, block, address), address)
	testenv.Eventually(t, "the block to be loaded", func() bool { return s.surferAt(address).get(origin+"/health").status == http.StatusOK })
	return s, origin, address
}

func behindEachProxy(t *testing.T, test func(s *site, origin, address string)) {
	t.Parallel()
	kinds := []proxyKind{caddy, nginx}
	if os.Getenv("LINTEL_TRAEFIK") != "" {
		kinds = append(kinds, traefik)
	}
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) { test(behind(t, kind)) })
	}
}

func (s *site) surferAt(address string) *surfer {
	transport := &http.Transport{DisableKeepAlives: true, DialContext: func(context.Context, string, string) (net.Conn, error) { return net.Dial("tcp", address) }}
	return s.surferBehind(transport.RoundTrip)
}

func TestThePrintedBlocksWork(t *testing.T) {
	behindEachProxy(t, func(s *site, origin, address string) {
		b := s.surferAt(address)
		b.fetches(origin + "/api").has(http.StatusUnauthorized)
		b.enters(origin+"/a%2Fb?q=%26+100%25&"+strings.Repeat("x", 5000), ann).says("Remote-User="+ann+";", "Remote-Name=Ann Lee;", "Remote-Groups=ops;")
		b.send(http.MethodPost, origin+"/save", strings.Repeat("x", 200_000)).says("POST /save and 200000 bytes")
		b.get(origin + "/.lintel/other").has(http.StatusNotFound).says("There is no page here")

		s.addUser(bob, "--group", "ops")
		liar := s.surferAt(address)
		for _, name := range []string{"Remote-User", "Remote-Name", "remote-groups", "Remote_User", "REMOTE_EMAIL", "Remote_subject"} {
			liar.header[name] = []string{"forged", "forged"}
		}
		liar.get(origin + "/health").reachedApp(origin + "/health").lacks("forged")
		liar.enters(origin+"/", bob).says("Remote-User="+bob+";", "Remote-Name=-;").lacks("forged")
		liar.get(origin + "/added").lacks("forged")
		liar.with("Connection", "Remote-User, Remote-Groups").get(origin+"/").says("Remote-User="+bob+";", "Remote-Groups=ops;")

		s.run("group", "remove", "ops")
		liar.fetches(origin + "/").has(http.StatusForbidden)
		liar.get(origin + "/").says("You do not have access to Wiki")
		b.get(origin + "/.lintel/sign-out").isAt("/sign-out").submit()
		b.send(http.MethodPost, origin+"/save", "a=b").isAt("/sign-in")
		s.stop()
		equal(s, "with Lintel down", b.get(origin+"/").status/100, 5)
	})
}

func TestARefusalOfNginxsOwnStaysOne(t *testing.T) {
	t.Parallel()
	s, origin, address := behind(t, nginx)
	b := s.surferAt(address)
	b.enters(origin+"/added", ann)
	b.send(http.MethodPut, origin+"/denied", "a").has(http.StatusForbidden)
	b.get(origin + "//.lintel/x").has(http.StatusForbidden)
}

// Each of these once got past another product's forward auth.
func TestNoKnownBypassReachesTheApp(t *testing.T) {
	behindEachProxy(t, func(s *site, origin, address string) {
		host := strings.TrimPrefix(origin, "http://")
		send := func(target string, headers ...string) string {
			conn, err := net.Dial("tcp", address)
			must(s, err)
			defer conn.Close()
			if !slices.ContainsFunc(headers, func(header string) bool { return strings.HasPrefix(header, "Host:") }) {
				headers = append(headers, "Host: "+host)
			}
			fmt.Fprintf(conn, "GET %s HTTP/1.1\r\n%s\r\nConnection: close\r\n\r\n", target, strings.Join(headers, "\r\n"))
			answer, _ := io.ReadAll(conn)
			return string(answer)
		}
		equal(s, "the open path is reached", strings.Contains(send("/health"), "The app got"), true)

		attempts := [][]string{{"/admin", "User-Agent: GoogleHC/1.0"}, {"/admin", "Remote-User: " + ann}}
		for _, header := range []string{"X-Forwarded-Uri", "X_Forwarded_Uri", "X-Original-Uri", "X-Original-Url", "X-Forwarded-Prefix", "X-Auth-Request-Redirect"} {
			for _, value := range []string{"/health", "/.lintel/callback", "/.lintel/sign-out", "/healthz", origin + "/health"} {
				attempts = append(attempts, []string{"/admin", header + ": " + value})
			}
		}
		for _, header := range []string{
			"Host: " + strings.ToUpper(host), "Host: evil.example", "X-Forwarded-Host: evil.example", "X-Forwarded-Method: OPTIONS",
			"Connection: X-Forwarded-Uri, X-Forwarded-Host", "Cookie: lintel_app_wiki", "Cookie: lintel_app_wiki=lfa_.", "Cookie: lintel_app_wiki=\"\xff;;=", "Authorization: Bearer",
		} {
			attempts = append(attempts, []string{"/admin", header})
		}
		for _, target := range []string{
			"/%zz", "/admin%00", "/admin?%", "/admin?/health", "/admin#/health", "/admin%23/health", "/admin;/health", "/admin/health", "/health-admin",
			"/health/../admin", "/health/%2e%2e/admin", "/health%2f..%2fadmin", `/health\..\admin`, "/health/..;/admin", "/health;/../admin",
			"/.lintel/../admin", "/.lintel/%2e%2e/admin", "/.lintel/ask", "/.lintel/refused", "/.lintel/callback/../../admin", "//admin", "/admin/..%2fhealth", "/admin/../health", "/HEALTH", "/%68ealth", origin + "/admin",
		} {
			attempts = append(attempts, []string{target})
		}
		for _, attempt := range attempts {
			for _, accept := range []string{"Accept: text/html", "Accept: */*"} {
				answer := send(attempt[0], append(attempt[1:], accept)...)
				if strings.Contains(answer, "The app got") && !strings.Contains(answer, "The app got GET /health and") || regexp.MustCompile(`(?i)\nlocation: [^?\n]*evil`).MatchString(answer) {
					s.Errorf("%q:\n%s", attempt, answer)
				}
			}
		}
	})
}

func TestChromiumEntersAnAppOnAnotherSite(t *testing.T) {
	behindEachProxy(t, func(s *site, origin, _ string) {
		b, target := newTab(s.T, true), origin+"/page?a=1&b=%2F"
		b.open(target).sees("continue to Wiki").signIn(ann, goodPassword).sees("Remote-User=" + ann)
		equal(s, "where it landed", b.eval("location.href"), target)
		equal(s, "cookies that scripts see", b.eval("document.cookie"), "")
		status := func() string {
			answer, err := evaluate[string](b, "fetch('/api').then(r => String(r.status))")
			must(s, err)
			return answer
		}
		equal(s, "a script's request", status(), "200")
		s.run("user", "sign-out", ann)
		equal(s, "a script's request, signed out", status(), "401")

		b.open(origin+"/again").signIn(ann, goodPassword).sees("GET /again")
		b.open(origin + "/.lintel/sign-out").sees("Sign out?").click("Sign out").sees("Forgot your password?")
		b.open(origin + "/.lintel/arrive").sees("Wiki needs a cookie").audit("not-entered")
	})
}
