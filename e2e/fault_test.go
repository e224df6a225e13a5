package e2e

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"lintel/internal/testenv"
)

// A lost answer is retried within the grace, however long the fault lasts.
var patientApps = settings{"lifetimes": "{refresh_grace: 1h, access_token: 1h}"}

// A load keeps apps signing in, refreshing and revoking while a fault strikes.
// It notes what was acknowledged, and accepts only success or a 5xx meanwhile.
type load struct {
	*site
	workers           []*worker
	successes, faults atomic.Int64
	stopped           atomic.Bool
	running           sync.WaitGroup
}

type worker struct {
	browser *visitor
	chain   reply    // the latest tokens of a grant that keeps refreshing
	spent   []string // codes
	issued  []reply
	revoked []reply
}

const maxRounds = 3000

func startLoad(s *site) *load {
	l := &load{site: s}
	s.gateway = true
	s.addUser(ann)
	for range 4 {
		w := &worker{browser: s.signedIn(ann)}
		w.chain = s.app("app").loginOffline(w.browser)
		l.workers = append(l.workers, w)
		l.running.Go(func() {
			for round := 0; round < maxRounds && !l.stopped.Load(); round++ {
				l.round(w, round%2 == 0)
			}
		})
	}
	s.Cleanup(l.stop)
	return l
}

func (l *load) stop() {
	l.stopped.Store(true)
	l.running.Wait()
}

func (l *load) acknowledged(p *page, want int) bool {
	switch {
	case p.status == want:
		l.successes.Add(1)
	case p.status >= 500:
		l.faults.Add(1)
		time.Sleep(50 * time.Millisecond)
	default:
		l.Errorf("%s answered %d: %.300s", p.url.Path, p.status, p.body)
		l.stopped.Store(true)
	}
	return p.status == want
}

func (l *load) round(w *worker, revoke bool) {
	a := l.app("app")
	if next := a.refresh(w.chain); l.acknowledged(next.page, http.StatusOK) {
		w.chain = next
	}
	answer := w.browser.get(a.authorizeURL())
	if !l.acknowledged(answer, http.StatusSeeOther) {
		return
	}
	tokens := a.redeem(answer.code())
	if !l.acknowledged(tokens.page, http.StatusOK) {
		return
	}
	if w.spent = append(w.spent, answer.code()); !revoke {
		w.issued = append(w.issued, tokens)
	} else if l.acknowledged(a.revoke(tokens.text("access_token")).page, http.StatusOK) {
		w.revoked = append(w.revoked, tokens)
	}
}

func (l *load) await(counter *atomic.Int64, more int64) {
	l.Helper()
	want := counter.Load() + more
	testenv.Eventually(l, "the load to go on", func() bool { return counter.Load() >= want || l.stopped.Load() })
}

// verify checks that nothing acknowledged was lost, and nothing spent came back.
func (l *load) verify() {
	l.await(&l.successes, 30)
	l.stop()
	a := l.app("app")
	for _, w := range l.workers {
		a.refresh(w.chain).ok()
		for _, tokens := range w.issued {
			equal(l, "an issued token works", l.works(tokens), true)
		}
		for _, tokens := range w.revoked {
			l.userinfo(tokens.text("access_token")).has(http.StatusUnauthorized)
		}
		for _, code := range w.spent {
			a.redeem(code).isInvalidGrant()
		}
	}
	l.Logf("%d requests were acknowledged and %d failed", l.successes.Load(), l.faults.Load())
}

// asGateway answers 502 for a request that was cut off, as a load balancer does.
func asGateway(response *http.Response, err error) *http.Response {
	var body []byte
	if err == nil {
		body, err = io.ReadAll(response.Body)
		response.Body.Close()
	}
	if err != nil {
		response, body = &http.Response{StatusCode: http.StatusBadGateway, Header: http.Header{}}, []byte("{}")
	}
	response.Body = io.NopCloser(bytes.NewReader(body))
	return response
}

func TestNothingIsLostToTwentyKills(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		l, random := startLoad(s), rand.New(rand.NewPCG(1, 1))
		for range 20 {
			l.await(&l.successes, 5+random.Int64N(20))
			s.kill()
			s.start()
		}
		l.verify()
	}, patientApps)
}

func TestLintelOutlastsAPostgreSQLCrash(t *testing.T) {
	t.Parallel()
	database := testenv.NewPostgres(t)
	t.Cleanup(database.Close)
	s := newSite(t, patientApps, postgres(database.NewDatabase(t))).start()
	l := startLoad(s)
	for range 2 {
		l.await(&l.successes, 50)
		database.Crash()
		l.await(&l.faults, 20)
		s.visitor().get("/readyz").has(http.StatusServiceUnavailable)
		s.visitor().get("/healthz").has(http.StatusOK)
		s.visitor().signIn(ann, goodPassword).has(http.StatusInternalServerError)
		database.Start(t)
	}
	l.verify()
	s.visitor().get("/readyz").has(http.StatusOK)
}

func TestNothingIsLostToAFullDisk(t *testing.T) {
	t.Parallel()
	s := newSite(t, patientApps)
	disk := filepath.Join(s.dir, "disk")
	must(t, os.Mkdir(disk, 0o700))
	// The small disk exists only for a process of this test, and is reached through it.
	holder := exec.CommandContext(t.Context(), "unshare", "--map-root-user", "--mount", "sh", "-c", `mount -t tmpfs -o size=16m tmpfs "$0" && echo ready && exec sleep 600`, disk)
	ready, err := holder.StdoutPipe()
	must(t, err)
	if holder.Start() != nil {
		testenv.Missing(t, "this test needs Linux and unshare: apt-get install util-linux")
	}
	t.Cleanup(func() { holder.Wait() })
	if _, err := ready.Read(make([]byte, 6)); err != nil {
		testenv.Missing(t, "this test needs user namespaces, to mount a small disk")
	}
	s.wrapper = []string{"nsenter", "--target", fmt.Sprint(holder.Process.Pid), "--user", "--mount", "--preserve-credentials", "--wd=" + s.dir}
	s.configure(settings{"database": filepath.Join(disk, "lintel.db")})
	l := startLoad(s.start())
	l.await(&l.successes, 20)

	filler := fmt.Sprintf("/proc/%d/root%s/filler", holder.Process.Pid, disk)
	if err := os.WriteFile(filler, make([]byte, 16<<20), 0o600); err == nil {
		t.Fatal("the disk did not fill")
	}
	l.await(&l.faults, 30)
	s.logs("disk is full")
	s.visitor().get("/sign-in").has(http.StatusOK)
	must(t, os.Remove(filler))
	l.await(&l.successes, 20)
	s.kill()
	s.start()
	l.verify()
}

func TestNoMailIsLostWhileSMTPIsDown(t *testing.T) {
	t.Parallel()
	server := newMailServer(t, "starttls", "PLAIN")
	s := server.use(newSite(t, patientApps)).start()
	l := startLoad(s)
	const signUps = 10
	equal(t, "sign-ups", atOnce(signUps, func(i int) int { return s.visitor().signUp(fmt.Sprintf("u%d@example.com", i), goodPassword).status })[http.StatusOK], signUps)
	s.logs("will be tried again")
	s.kill()
	s.sql("UPDATE outbox SET due_at = 0") // Claims that died with the server lapse.
	server.start()
	s.start()
	recipients := map[string]bool{}
	for len(recipients) < signUps {
		header, _ := server.receive()
		recipients[header.Get("To")] = true
	}
	l.verify()
}

func TestAHangingLogoutEndpointHoldsUpNothingElse(t *testing.T) {
	release, healthy := make(chan struct{}), newBackChannel(t)
	var delivered atomic.Int64
	stuck := serveOnLoopback(t, func(_ http.ResponseWriter, r *http.Request) {
		r.ParseForm()
		select {
		case <-release:
			delivered.Add(1)
		case <-r.Context().Done():
		}
	})
	clients := withClient("stuck", "backchannel_logout_uri: '"+stuck+"'")
	clients["clients"] += strings.TrimPrefix(withClient("told", "backchannel_logout_uri: '"+healthy.url+"'")["clients"], defaultClients)
	s := start(t, patientApps, clients)
	l := startLoad(s)
	const sessions = 6
	for range sessions {
		v := s.signedIn(ann)
		s.app("stuck").login(v)
		id := s.app("told").claims(s.app("told").login(v))
		v.post("/sign-out").isAt("/sign-in")
		healthy.expect(s.app("told"), id)
	}
	s.visitor().signUp(bob, goodPassword)
	s.mail(bob, "Verify")
	l.verify()
	equal(t, "requests that failed", l.faults.Load(), 0)

	s.logs("Timeout exceeded")
	close(release)
	s.becomes("outbox", 0)
	equal(t, "every notice arrived", delivered.Load() >= sessions, true)
}
