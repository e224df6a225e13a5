package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"lintel/internal/testenv"
)

func TestAChangedConfigIsPickedUpHoweverItWasSwapped(t *testing.T) {
	s := start(t)
	path := filepath.Join(s.dir, "config.yaml")
	original, err := os.ReadFile(path)
	must(t, err)
	named := func(name string) string { return string(original) + "branding: {name: " + name + "}\n" }
	shows := func(name string) {
		testenv.Eventually(t, "the name "+name, func() bool { return strings.Contains(s.visitor().get("/sign-in").body, name) })
	}

	s.writeFile("config.yaml", named("Written"))
	shows("Written")
	must(t, os.Rename(s.writeFile("new.yaml", named("Renamed")), path))
	shows("Renamed")
	for _, name := range []string{"Linked", "Relinked"} {
		must(t, os.Symlink(s.writeFile(name+".yaml", named(name)), path+".link"))
		must(t, os.Rename(path+".link", path))
		shows(name)
	}

	s.writeFile("config.yaml", named("Broken")+"lisen: x\n")
	s.logs("did you mean listen?")
	must(t, os.Remove(path))
	s.logs("does not exist")
	shows("Relinked")

	s.writeFile("name.txt", "FromAFile")
	s.configure(settings{"branding": `{name: "${file:name.txt}"}`, "database": "other.db", "listen": "127.0.0.1:1"})
	shows("FromAFile")
	s.logs(`needs a restart, and keeps its old value until then" key=database`)
	s.logs("key=listen")
	s.writeFile("name.txt", "FileChanged")
	shows("FileChanged")

	reloads := strings.Count(s.log.String(), "config reloaded")
	must(t, s.server.Process.Signal(syscall.SIGHUP))
	testenv.Eventually(t, "a reload on SIGHUP", func() bool { return strings.Count(s.log.String(), "config reloaded") > reloads })
}

func TestBuiltInTLSTakesANewCertificateWithNoRestart(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.useTLS()
	v := s.start().newUser(ann)
	s.useTLS()
	s.logs("config reloaded")
	equal(t, "signed in, trusting only the new certificate", v.isSignedIn(), true)
}

func TestAnAdminEndsSessionsAndTokensAtOnce(t *testing.T) {
	eachDatabase(t, func(s *site) {
		channel, a := newBackChannel(s.T), s.app("told")
		s.configure(withClient("told", "backchannel_logout_uri: '"+channel.url+"'"))
		s.start().addUser(ann)
		for _, commands := range [][]string{
			{"sign-out"}, {"disable", "enable"}, {"update --verified=false", "update --verified"}, {"update --password-stdin"}, {"delete"},
		} {
			v := s.signedIn(ann)
			tokens := a.loginOffline(v)
			for _, command := range commands {
				s.run(append(strings.Fields("user "+command), ann)...)
				equal(s, "after "+command+", the session or token works", v.isSignedIn() || s.works(tokens), false)
				a.refresh(tokens).isInvalidGrant()
			}
			channel.expect(a, a.claims(tokens))
		}
	})
}

func TestHealthMetricsLogsAndAudit(t *testing.T) {
	metrics := testenv.FreeAddress(t)
	s := start(t, settings{"metrics_listen": metrics, "log": "{format: json}", "audit": "{retention: 7d}"})
	s.visitor().get("/healthz").has(http.StatusOK)
	s.visitor().get("/readyz").has(http.StatusOK)
	s.visitor().get("/metrics").has(http.StatusNotFound)
	s.app("app").login(s.newUser(ann))
	s.visitor().signIn(ann, "wrong")

	scraper := s.visitor()
	s.backends = []string{metrics}
	scraper.get("/metrics").says(`lintel_events_total{event="sign_in"} 1`, `lintel_http_requests_total{route="POST /sign-in",status="400"} 1`,
		`lintel_http_request_duration_seconds_count{route="/oauth2/token"} 1`, "lintel_outbox_messages 0", "go_goroutines")
	s.backends = []string{s.address}
	for line := range strings.Lines(s.log.String()) {
		equal(t, "JSON: "+line, json.Valid([]byte(line)), true)
	}

	var events []struct{ Event, IP string }
	must(t, json.Unmarshal([]byte(s.run("audit", "--user", ann, "--json")), &events))
	equal(t, "events", fmt.Sprint(events), "[{user_created } {sign_in 127.0.0.1} {app_entered 127.0.0.1} {sign_in_refused 127.0.0.1}]")
	s.age(8*24*time.Hour, "events", "at")
	s.restart()
	s.becomes("events", 0)
}

func TestAStopLetsARequestFinish(t *testing.T) {
	s := start(t)
	s.addUser(ann)
	conn, err := net.Dial("tcp", s.address)
	must(t, err)
	defer conn.Close()
	body, answers := pairs("email", ann, "password", goodPassword).Encode(), bufio.NewReader(conn)
	status := func() int {
		response, err := http.ReadResponse(answers, nil)
		must(t, err)
		defer response.Body.Close()
		return response.StatusCode
	}
	fmt.Fprintf(conn, "POST /sign-in HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: %d\r\n\r\n", len(body))
	equal(t, "the handler is reading", status(), http.StatusContinue)

	must(t, s.server.Process.Signal(syscall.SIGTERM))
	testenv.Eventually(t, "the port to close", func() bool { return !testenv.Listening(s.address) })
	fmt.Fprint(conn, body)
	equal(t, "status", status(), http.StatusSeeOther)
	must(t, s.server.Wait())
	s.server = nil
}

func TestTheSecretIsRotatedWithNothingLost(t *testing.T) {
	const old, fresh = serverSecret, "another-secret-9876543210-9876543210"
	onEachDatabase(t, func(s *site) {
		v, a := s.newUser(ann), s.app("app")
		replaced := a.loginOffline(v)
		tokens := a.refresh(replaced)
		s.restart(settings{"secret": "[" + old + ", " + fresh + "]"})
		s.stop()
		s.run("user", "add", bob)

		s.configure(settings{"secret": "[" + fresh + ", " + old + "]"})
		verdict := func(want string) {
			testenv.Eventually(s, "check to say "+want, func() bool { return strings.Contains(s.run("check"), want) })
		}
		verdict("still needed for 3 stored value(s)")
		s.start().mail(bob, "invited")
		verdict("it can be removed after")
		equal(s, "the access token works", s.works(tokens), true)
		equal(s, "a retry's successor", a.refresh(replaced).ok().text("refresh_token"), tokens.text("refresh_token"))
		s.age(18*time.Minute, "secret_uses", "used_at")
		verdict("no longer needed")

		s.restart(settings{"secret": fresh})
		equal(s, "signed in", v.isSignedIn(), true)
		a.claims(tokens)
		a.refresh(tokens).ok()
	}, settings{"secret": old, "lifetimes": "{refresh_grace: 10m}"})
}

func TestABackupTakenWhileServingRestores(t *testing.T) {
	s := start(t)
	v, a := s.newUser(ann), s.app("app")
	tokens := a.loginOffline(v)
	equal(t, "it names the secret", strings.Contains(s.run("backup", "backup.db"), "lintel.db.secret"), true)
	s.fails("left as it is", "backup", "backup.db")
	s.fails("no backup was made", "backup", "nowhere/backup.db")
	s.addUser(bob)
	s.kill()

	for _, suffix := range []string{"", "-wal", "-shm"} {
		os.Remove(filepath.Join(s.dir, "lintel.db"+suffix))
	}
	s.fails("nothing to back up", "backup", "second.db")
	must(t, os.Rename(filepath.Join(s.dir, "backup.db"), filepath.Join(s.dir, "lintel.db")))
	s.start()
	equal(t, "accounts", s.count("users"), 1)
	equal(t, "the session and token work", v.isSignedIn() && s.works(tokens), true)
	a.claims(tokens)
	a.refresh(tokens).ok()
}

func TestADumpRestoresOnlyIntoAnEmptyDatabase(t *testing.T) {
	t.Parallel()
	live, empty, dump := testenv.Database(t), testenv.Database(t), filepath.Join(t.TempDir(), "lintel.sql")
	run := func(program string, args ...string) error {
		return exec.Command(testenv.Find(t, "this test needs PostgreSQL's tools: apt-get install postgresql", program, "/usr/lib/postgresql/*/bin/"+program), args...).Run()
	}
	restoreInto := func(database string) error {
		return run("psql", "--single-transaction", "-v", "ON_ERROR_STOP=1", "-f", dump, database)
	}
	s := newSite(t, postgres(live)).start()
	v, a := s.newUser(ann), s.app("app")
	tokens := a.loginOffline(v)
	must(t, run("pg_dump", "-f", dump, live))
	s.addUser(bob)

	equal(t, "refused over live data", restoreInto(live) != nil, true)
	equal(t, "accounts there", s.count("users"), 2)
	must(t, restoreInto(empty))
	s.restart(postgres(empty))
	equal(t, "restored accounts", s.count("users"), 1)
	equal(t, "the session and token work", v.isSignedIn() && s.works(tokens), true)
	a.refresh(tokens).ok()
}

func TestADatabaseFromANewerLintelIsRefusedUntouched(t *testing.T) {
	s := start(t)
	s.stop()
	s.sql("INSERT INTO schema_versions VALUES (99)")
	content := func() string {
		file, err := os.ReadFile(filepath.Join(s.dir, "lintel.db"))
		must(t, err)
		return string(file)
	}
	before := content()
	s.fails("schema version 99 from a newer Lintel", "serve")
	s.fails("newer Lintel", "user", "add", ann)
	equal(t, "untouched", content() == before, true)
}

func TestInputPastALimitIsRefusedAndInputWithinItWorks(t *testing.T) {
	s := start(t)
	s.addUser(ann)
	a, long := s.app("app"), strings.Repeat
	s.visitor().get("/sign-in?x=" + long("a", 33<<10)).has(http.StatusRequestURITooLong)
	s.visitor().get(a.authorizeURL("state", long("a", 8<<10))).has(http.StatusRequestURITooLong)
	s.visitor().with("X-Big", long("a", 102<<10)).get("/sign-in").has(http.StatusRequestHeaderFieldsTooLarge)
	s.visitor().post("/sign-in", "email", long("a", 65<<10)).has(http.StatusRequestEntityTooLarge)
	s.visitor().send(http.MethodPost, "/oauth2/token", long("a=b&", 300)).reply().refuses(http.StatusBadRequest, "invalid_request")
	a.token("code", long("a", 65<<10)).refuses(http.StatusRequestEntityTooLarge, "invalid_request")
	s.visitor().post("/sign-up", "name", long("a", 201)).says("longer than 200")

	// Each slash takes three bytes here, and five in the sign-in page's URL.
	state := long("/", 2600)
	answer := s.visitor().get(a.authorizeURL("state", state, "prompt", "login")).submit("email", ann, "password", goodPassword).answer()
	equal(t, "the state came back", answer.Get("state") == state && answer.Has("code"), true)
}

func TestAVisitorsControlCharactersAreEscapedInAllOutput(t *testing.T) {
	s := start(t, settings{"log": "{format: json}"})
	const steering = "\u009b2J\u202e\u2066"
	s.addUser(ann, "--name", "Ann\u2067")
	v := s.visitor().with("User-Agent", steering)
	dashboard := v.signIn(ann, goodPassword).body
	unknownApp := v.get(s.app(steering).authorizeURL()).body
	v.get("/" + url.PathEscape(steering))
	s.logs(`\u009b2J\u202e\u2066`)

	var events []struct {
		UserAgent string `json:"user_agent"`
	}
	audit := s.run("audit", "--json")
	must(t, json.Unmarshal([]byte(audit), &events))
	equal(t, "what the JSON means", events[1].UserAgent, steering)
	failure, _ := s.try("user", "import", steering)
	for _, output := range []string{audit, s.log.String(), s.run("user", "list"), s.run("user", "show", ann), s.run("user", "export"), failure, unknownApp} {
		equal(t, "controls in "+output, strings.ContainsAny(output, "\u009b\u202e\u2066\u2067"), false)
	}
	equal(t, "controls in a device's name", strings.ContainsAny(dashboard, "\u009b\u202e\u2066"), false)
}

func TestAClientWithAnAccountsIDIsWarnedOf(t *testing.T) {
	const warning = "the client reports has an ID that is also an account's sub"
	eachDatabase(t, func(s *site) {
		equal(s, "check on an empty database", strings.Contains(s.run("check"), "could not be read"), false)
		s.start().run("user", "import", s.writeFile("users.csv", "id,email\nreports,"+ann+"\n"))
		equal(s, "a warning before", strings.Contains(s.run("check")+s.log.String(), "account's sub"), false)
		s.configure(withClient("reports", ""))
		s.logs(warning)
		equal(s, "check warns", strings.Contains(s.run("check"), warning), true)
	})
}

func TestMetricsShowWritesThatWaitOrFail(t *testing.T) {
	address := testenv.FreeAddress(t)
	s := start(t, settings{"metrics_listen": address})
	v := s.newUser(ann)
	metrics := (&site{T: t, issuer: s.issuer, backends: []string{address}}).visitor()
	v.post("/dashboard/recovery-codes").has(http.StatusConflict) // A refusal is no failure.

	release := s.holdWriter()
	waiting := v.beginPost("/dashboard/name", "name", "Ann").finish()
	testenv.Eventually(t, "a write to wait", func() bool {
		return !strings.Contains(metrics.get("/metrics").body, "lintel_database_writes_waiting 0")
	})
	metrics.get("/metrics").says("lintel_database_writes_waiting", "lintel_database_write_failures_total 0")
	metrics.get("/readyz").has(http.StatusOK)
	release()
	equal(t, "the answer", waiting.answer(), "303 /dashboard")

	s.sql("ALTER TABLE events RENAME TO hidden")
	v.post("/dashboard/name", "name", "Ann").has(http.StatusInternalServerError)
	metrics.get("/metrics").says("lintel_database_write_failures_total 1")
}
