package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestForwardAuthLandsOnTheVeryURL(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		s.addUser(ann, "--name", "Ann Lée", "--username", "ann", "--group", "ops", "--group", "a,admins", "--group", "a%2Cb", "--group", "-")
		b, target := s.surfer(), wikiURL+"/a%2Fb/c;d?q=1&q=%26+100%&next=https://x.example/"
		b.get(target).isAt("/sign-in").says("continue to Wiki")
		equal(s, "rows that a visitor made", s.count("grants")+s.count("events WHERE ip <> ''")+s.count("throttles"), 0)
		subject := s.app("app").claims(s.app("app").login(s.signedIn(ann)))["sub"]
		b.enters(target, ann).says("Remote-User=ann;", "Remote-Email="+ann+";", "Remote-Name=Ann Lée;", fmt.Sprintf("Remote-Subject=%s;", subject),
			"Remote-Groups=ops,a%2Cadmins,a%252Cb,%2D;")
		equal(s, "cookies on the app's host", fmt.Sprint(len(b.cookiesAt(wikiURL)), " ", b.cookiesAt(wikiURL)[0].Name), "1 __Host-lintel_app_wiki")

		// A signed-in user sees no page, and no path leads elsewhere.
		for _, path := range []string{"//evil.example/", "/%5Cevil.example", "/@evil.example", "/%0d%0aSet-Cookie:x=1", "/2", "/?" + strings.Repeat("&", 5000)} {
			b.client.Jar.SetCookies(&url.URL{Scheme: "https", Host: "notes.example.net"}, []*http.Cookie{{Name: "__Host-lintel_app_notes", Path: "/", MaxAge: -1}})
			b.get(notesURL + path).reachedApp(notesURL + path)
		}
		b.get("/dashboard").says("Wiki", "notes")
		equal(s, "entries into the wiki", s.count("events WHERE kind = 'app_entered' AND client_id = 'wiki'"), 1)

		s.addUser(bob)
		other := s.surfer()
		other.get(notesURL+"/?"+strings.Repeat("x", 5<<10)).has(http.StatusRequestURITooLong).follow("Go to notes").
			submit("email", bob, "password", goodPassword).reachedApp(notesURL+"/start").says("Remote-User="+bob+";", "Remote-Name=-;", "Remote-Groups=-;")
	}, gated)
}

func TestOnlyANavigationIsRedirected(t *testing.T) {
	s := start(t, gated)
	for want, cases := range map[int][][]string{
		http.StatusSeeOther:     {{"Sec-Fetch-Mode", "navigate"}, {"Accept", "application/xhtml+xml,text/html;q=0.9"}, {"Accept", "text/html", "X-Forwarded-Method", "POST"}},
		http.StatusUnauthorized: {{}, {"Accept", "*/*"}, {"Sec-Fetch-Mode", "cors", "Accept", "text/html"}, {"Sec-Fetch-Mode", "websocket", "X-Forwarded-Proto", "wss"}},
	} {
		for _, headers := range cases {
			p := s.ask("/forward-auth/wiki", headers...).has(want)
			equal(t, "sets a cookie", p.header.Get("Set-Cookie") != "", want == http.StatusSeeOther)
			s.ask("/forward-auth/wiki/nginx", headers...).has(http.StatusUnauthorized)
		}
	}
}

func TestAQuestionThatIsAmissNeverPasses(t *testing.T) {
	s := start(t, gated, settings{"admin": "{groups: [admins]}"})
	s.addUser(ann, "--group", "ops")
	b := s.surfer()
	b.enters(wikiURL+"/", ann)
	b.get(notesURL + "/").reachedApp(notesURL + "/")
	cookie := b.cookiesAt(wikiURL)[0].String()
	ask := func(route string, changes ...string) *page { return s.ask(route, append(changes, "Cookie", cookie)...) }

	for _, route := range []string{"/forward-auth/wiki", "/forward-auth/wiki/nginx"} {
		ask(route).has(http.StatusOK)
		ask(route, "X-Forwarded-Host", "WIKI.Example.org:443").has(http.StatusOK)
		ask(route+"?rd=https://evil.example", "X-Original-Url", "https://evil.example/").has(http.StatusOK)
		for name, values := range map[string][]string{
			"X-Forwarded-Proto":  {"", "http", "ws", "HTTPS ,http", "javascript"},
			"X-Forwarded-Host":   {"", "notes.example.net:8443", "wiki.example.org:444", "wiki.example.org.", "wiki.example.org.evil.example", "wiki.example.org@evil.example", "wiki.example.org/", "wiki.example.org, evil.example", "wi\u212Ai.example.org"},
			"X-Forwarded-Uri":    {"", "*", "x", "@evil.example/", "https://wiki.example.org/", "/%zz", "/a b", "/a\tb", "/a#b", "/a, /b"},
			"X-Forwarded-Method": {"", "GET, POST", "G T"},
		} {
			good := map[string]string{"X-Forwarded-Proto": "https", "X-Forwarded-Host": "wiki.example.org", "X-Forwarded-Uri": "/", "X-Forwarded-Method": "GET"}[name]
			cases := [][]string{{name, good, name, good}, {name, "", strings.ReplaceAll(name, "-", "_"), good}}
			for _, value := range values {
				cases = append(cases, []string{name, value})
			}
			for _, headers := range cases {
				p := ask(route, headers...).says("Request ID")
				if p.status != http.StatusForbidden && (p.status != http.StatusBadRequest || strings.HasSuffix(route, "nginx")) || p.header.Get("Remote-User") != "" {
					t.Errorf("%s with %q: %d", route, headers, p.status)
				}
			}
		}
		for _, uri := range []string{"/.lintel/", "/.lintel/callback", "/.lintel/arrive", "/.lintel/sign-out", "/.lintel/../admin"} {
			equal(t, uri+" passes", ask(route, "X-Forwarded-Uri", uri).status/100 == 2, false)
		}
	}
	s.logs("has 2 X-Forwarded-Uri headers")
	s.logs("the request was for https://wiki.example.org:444, and the client's url is at https://wiki.example.org")
	equal(t, "refusals for the admin pages", s.count("events WHERE kind = 'request_refused' AND client_id = 'wiki'") > 0, true)

	// The route names the app, and a cookie is good for one.
	ask("/forward-auth/notes").has(http.StatusForbidden)
	ask("/forward-auth/app").has(http.StatusNotFound)
	ask("/forward-auth/none/nginx").has(http.StatusForbidden)
	name, value, _ := strings.Cut(cookie, "=")
	unspent, _ := url.Parse(b.stepwise().get(s.ask("/forward-auth/wiki", "Accept", "text/html").header.Get("Location")).header.Get("Location"))
	code := unspent.Query().Get("code")
	for _, forged := range []string{b.cookiesAt(notesURL)[0].Value, code, "lfa_" + code[4:], value[:len(value)-1], value[:41], "lfa_", "", "%00", `"`, value + "; " + cookie} {
		s.ask("/forward-auth/wiki", "Cookie", name+"="+forged).has(http.StatusUnauthorized)
	}
	s.ask("/forward-auth/wiki", "Cookie", b.cookie("lintel_session").String()).has(http.StatusUnauthorized)
	s.userinfo(value).has(http.StatusUnauthorized)
	(&app{s, "wiki", ""}).redeem(code).refuses(http.StatusUnauthorized, "invalid_client")

	s.restart(settings{"clients": strings.Replace(gated["clients"], `url: "`+wikiURL, `url: "https://wiki.example.com`, 1)})
	ask("/forward-auth/wiki", "X-Forwarded-Host", "wiki.example.com").has(http.StatusUnauthorized)
	s.restart(gated, settings{"trusted_proxies": "[10.0.0.0/8]"})
	ask("/forward-auth/wiki", "X-Forwarded-For", "10.0.0.1").has(http.StatusForbidden)
	s.logs("the question came from 127.0.0.1; if that is the proxy, add it to trusted_proxies")
}

func TestAStorageFailureLetsNoOnePass(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		s.addUser(ann, "--group", "ops")
		b := s.surfer()
		b.enters(wikiURL+"/", ann)
		callback, token := b.callbackFor(notesURL+"/"), s.app("cli").login(s.signedIn(ann), "resource", wikiURL).text("access_token")
		s.sql("ALTER TABLE grants RENAME TO gone")
		b.get(wikiURL + "/").has(http.StatusInternalServerError)
		b.get(callback).has(http.StatusInternalServerError)
		s.ask("/forward-auth/wiki/nginx", "Cookie", b.cookiesAt(wikiURL)[0].String()).has(http.StatusInternalServerError)
		s.ask("/forward-auth/wiki", "Authorization", "Bearer "+token).has(http.StatusInternalServerError)
		s.sql("ALTER TABLE gone RENAME TO grants")
		b.get(callback).reachedApp(notesURL + "/")
		b.fetches(wikiURL + "/.lintel/callback?code=lac_%00%ff.x").has(http.StatusSeeOther)
		s.surfer().fetches(wikiURL + "/.lintel/callback?code=lac_%00%ff.x").has(http.StatusUnauthorized)
	}, gated)
}

func TestACallbackWorksOnceAndInOneBrowser(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		s.addUser(ann, "--group", "ops")
		b, thief := s.surfer(), s.surfer()
		b.signIn(ann, goodPassword)
		callback := b.callbackFor(wikiURL + "/page")
		verifier := b.cookiesAt(wikiURL)[0].String()

		thief.get(callback).isAt("/sign-in")
		thief.get(callback).isAt("/sign-in") // Now with a verifier of its own.
		thief.fetches(wikiURL + "/").has(http.StatusUnauthorized)
		b.fetches(strings.Replace(callback, wikiURL, notesURL, 1)).has(http.StatusUnauthorized)

		uri := strings.TrimPrefix(callback, wikiURL)
		statuses := atOnce(8, func(int) int { return s.ask("/forward-auth/wiki", "X-Forwarded-Uri", uri, "Cookie", verifier).status })
		equal(s, "answers", fmt.Sprint(statuses), "map[303:1 401:7]")
		b.get(callback).reachedApp(wikiURL + "/page") // By a new code.
		b.get(callback).reachedApp(wikiURL + "/page") // Back.
		equal(s, "cookies", s.count("grants WHERE redeemed_at <> 0"), 2)

		// A new cookie ends those that its session had, once their tabs have settled.
		s.age(2*time.Minute, "grants", "redeemed_at")
		again := s.surfer()
		again.client.Jar.SetCookies(again.get("/sign-in").url, []*http.Cookie{b.cookie("lintel_session")})
		again.get(wikiURL + "/").reachedApp(wikiURL + "/")
		equal(s, "cookies", s.count("grants WHERE redeemed_at > 0"), 1)
	}, gated)
}

func TestManyTabsBeginAtOnce(t *testing.T) {
	s := start(t, gated)
	s.addUser(ann, "--group", "ops")
	b := s.surfer()
	home, _ := url.Parse(wikiURL)
	var tabs []*page
	for i := range 30 { // None has seen another's answer.
		tabs = append(tabs, s.surfer().stepwise().get(fmt.Sprint(wikiURL, "/", i)))
	}
	for _, tab := range tabs {
		b.client.Jar.SetCookies(home, (&http.Response{Header: tab.header}).Cookies())
	}
	kept := len(b.cookiesAt(wikiURL))
	b.get(wikiURL+"/later").isAt("/sign-in").submit("email", ann, "password", "wrong")
	equal(t, "cookies after one more tab", len(b.cookiesAt(wikiURL)), kept)

	b.signIn(ann, goodPassword)
	landed := atOnce(len(tabs), func(i int) bool {
		p := b.get(tabs[i].header.Get("Location"))
		return p.status == http.StatusOK && p.url.String() == fmt.Sprint(wikiURL, "/", i)
	})
	equal(t, "tabs that landed", landed[true], len(tabs))
	equal(t, "cookies that are left", len(b.cookiesAt(wikiURL)), 1)
}

func TestASignInPageThatWasLeftOpenStillLands(t *testing.T) {
	s := start(t, gated)
	s.addUser(ann)
	left := s.surfer().get(notesURL + "/page?a=b")
	s.surfer().get(left.url.String()).submit("email", ann, "password", goodPassword).reachedApp(notesURL + "/page?a=b") // With no verifier.
}

func TestARefusedCookieEndsInAnExplanation(t *testing.T) {
	s := start(t, gated)
	s.addUser(ann, "--group", "ops")
	for _, refused := range []string{"lintel_", "lintel_app_", "lintel_to_"} {
		b := s.surferBehind(func(r *http.Request) (*http.Response, error) {
			answer, err := s.standInProxy(r)
			must(t, err)
			answer.Header["Set-Cookie"] = slices.DeleteFunc(answer.Header["Set-Cookie"], func(cookie string) bool { return strings.Contains(cookie, refused) })
			return answer, nil
		})
		p := b.get(wikiURL+"/page").submit("email", ann, "password", goodPassword).has(http.StatusBadRequest).says("Wiki needs a cookie", "wiki.example.org")
		b.proxy = s.standInProxy
		p.follow("Try again").reachedApp(wikiURL + "/page")
	}
	equal(t, "where a forged state leads", s.visitor().get("/not-entered/notes?why=%3Cb%3E&state=//evil.example").link("Try again"), notesURL+"/start")
	s.visitor().get("/not-entered/app").has(http.StatusNotFound)
}

func TestAnAppsCookieEndsAtTheNextRequest(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		s.addUser(ann, "--group", "ops")
		b := s.surfer()
		for name, end := range map[string]func(){
			"signing out":      func() { b.get(wikiURL + "/.lintel/sign-out").isAt("/sign-out").submit() },
			"revoking the app": func() { b.post("/dashboard/apps/revoke", "id", "wiki") },
			"disabling":        func() { s.run("user", "disable", ann); s.run("user", "enable", ann) },
			"the session's end": func() {
				equal(s, "cookies that last as long as their session", s.count("grants JOIN sessions ON sessions.id = session_id AND grants.expires_at = sessions.expires_at"), 1)
				s.age(31*24*time.Hour, "grants", "expires_at")
			},
		} {
			b = s.surfer()
			b.enters(wikiURL+"/", ann)
			end()
			equal(s, "after "+name, b.fetches(wikiURL+"/").status, http.StatusUnauthorized)
		}

		b = s.surfer()
		b.enters(wikiURL+"/", ann)
		late := s.surfer()
		late.signIn(ann, goodPassword)
		callback := late.callbackFor(wikiURL + "/")
		s.run("group", "remove", "ops")
		late.get(callback).says("You do not have access to Wiki")
		b.fetches(wikiURL + "/").has(http.StatusForbidden)
		s.ask("/forward-auth/wiki/nginx", "Cookie", b.cookiesAt(wikiURL)[0].String()).has(http.StatusForbidden)
		b.get(wikiURL + "/").has(http.StatusForbidden).says("You do not have access to Wiki").press("Back to Wiki").says("You have not entered Wiki")
		equal(s, "refusals", s.count("events WHERE kind = 'app_refused'"), 2)
		b.get("https://vault.example.org/").says("second step")
	}, gated)
}

func TestAUsersTokenForTheAppPasses(t *testing.T) {
	s := start(t, gated)
	v, cli := s.newUser(ann, "--group", "ops"), s.app("cli")
	bearer := func(tokens reply) string { return "Bearer " + tokens.text("access_token") }
	tokens := cli.login(v, "resource", wikiURL)
	for _, route := range []string{"/forward-auth/wiki", "/forward-auth/wiki/nginx"} {
		equal(t, "the user", s.ask(route, "Authorization", bearer(tokens)).has(http.StatusOK).header.Get("Remote-User"), ann)
		s.ask(route, "Authorization", bearer(cli.login(s.signedIn(ann), "resource", wikiURL)), "Authorization", "Basic eDp5").has(http.StatusUnauthorized)
	}
	for _, other := range []string{
		bearer(cli.login(v)), bearer(cli.login(v, "resource", "https://api.example")), "Bearer " + tokens.text("id_token"), "Bearer the-apps-own", "Basic eDp5",
		bearer(cli.token("grant_type", "client_credentials", "resource", wikiURL).ok()),
	} {
		s.ask("/forward-auth/wiki", "Authorization", other).has(http.StatusUnauthorized)
	}
	s.ask("/forward-auth/wiki", "Authorization", bearer(cli.login(s.newUser(bob), "resource", wikiURL))).has(http.StatusForbidden)
	s.ask("/forward-auth/vault", "X-Forwarded-Host", "vault.example.org", "Authorization", bearer(cli.login(v, "resource", "https://vault.example.org"))).has(http.StatusUnauthorized)

	b := s.surfer()
	b.with("Authorization", "Bearer the-apps-own")
	b.enters(wikiURL+"/", ann)
	cli.revoke(tokens.text("access_token")).ok()
	s.ask("/forward-auth/wiki", "Authorization", bearer(tokens)).has(http.StatusUnauthorized)
}

func TestForwardAuthUnderAnIssuersPath(t *testing.T) {
	s := start(t, gated, settings{"issuer": "http://ADDRESS/auth"})
	s.addUser(ann, "--group", "ops")
	b := s.surfer()
	b.enters(wikiURL+"/page", ann)
	s.ask("/forward-auth/wiki", "Cookie", b.cookiesAt(wikiURL)[0].String()).has(http.StatusOK)
}

func TestCheckWarnsOfForwardAuthThatIsUnsafe(t *testing.T) {
	t.Parallel()
	s := newSite(t, settings{"clients": `
  - {id: a, url: "http://127.0.0.1:1", forward_auth: true}
  - {id: b, url: "https://B.example/one", forward_auth: true}
  - {id: c, url: "https://b.example:8443", public: true, redirect_uris: [` + callback + `]}`})
	output := s.run("check")
	for _, want := range []string{"a has forward_auth, and shares the host name 127.0.0.1 with Lintel", "b.example with the client c", "serves only trusted_proxies"} {
		equal(t, want, strings.Contains(output, want), true)
	}
	s.configure(gated)
	equal(t, "a sound config is warned of", strings.Contains(s.run("check"), "has forward_auth"), false)
}

func TestAPlainRefusalIsInTheVisitorsLanguage(t *testing.T) {
	s := start(t, gated, settings{"languages": "[en, de]"})
	s.ask("/forward-auth/wiki", "Accept-Language", "de").has(http.StatusUnauthorized).says("melden Sie sich an")
}
