"""A small OpenID Connect provider on loopback, which misbehaves when a test tells it to."""

import json
import secrets
import threading
from base64 import b64encode, urlsafe_b64encode
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import ECKey

CLIENT_ID, CLIENT_SECRET = "console", "invented-secret"
DISCOVERY = "/.well-known/openid-configuration"


def new_key(kid):
    return ECKey.generate_key("P-256", {"kid": kid})


class StandInProvider:
    def __init__(self, clock):
        self.clock, self.key = clock, new_key("first")
        self.sign = lambda claims: jwt.encode(
            {"alg": "ES256", "kid": self.key.kid}, claims, self.key
        )
        self.userinfo, self.discovery, self.asked, self._codes = {}, {}, [], {}
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _handler(self))
        self.issuer = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,)).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    def approve(self, authorization_url, **claims):
        """The address that the browser is sent back to. A claim of None is left out."""
        asked, code = dict(parse_qsl(urlsplit(authorization_url).query)), secrets.token_hex(8)
        now = int(self.clock().timestamp())
        usual = {"iss": self.issuer, "aud": CLIENT_ID, "iat": now, "exp": now + 300}
        person = {"sub": "s-1", "email": "person-1@agency.example", "email_verified": True}
        merged = usual | person | {"nonce": asked["nonce"]} | claims
        self._codes[code] = asked, {name: v for name, v in merged.items() if v is not None}
        self._subject = merged["sub"]
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"

    def answer(self, path, form, authorization):
        self.asked.append(path)
        if path == DISCOVERY:
            names = ("authorization", "token", "userinfo", "end_session")
            urls = {f"{name}_endpoint": f"{self.issuer}/{name}" for name in names}
            own = {"issuer": self.issuer, "jwks_uri": f"{self.issuer}/keys"}
            return 200, own | urls | self.discovery
        if path == "/keys":
            return 200, {"keys": [self.key.as_dict(private=False)]}
        if path == "/userinfo":
            return 200, {"sub": self._subject} | self.userinfo
        return self._redeem(form, authorization) if path == "/token" else (404, {})

    def _redeem(self, form, authorization):
        if authorization != f"Basic {b64encode(f'{CLIENT_ID}:{CLIENT_SECRET}'.encode()).decode()}":
            return 401, {"error": "invalid_client"}
        asked, claims = self._codes.pop(form["code"], ({}, None))
        digest = urlsafe_b64encode(sha256(form["code_verifier"].encode()).digest())
        if asked.get("code_challenge") != digest.decode().rstrip("="):
            return 400, {"error": "invalid_grant"}
        return 200, {"access_token": "invented", "id_token": self.sign(claims)}


def _handler(provider):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            form = dict(
                parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode())
            )
            status, document = provider.answer(self.path, form, self.headers["Authorization"])
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(document).encode())

        def do_POST(self):
            self.do_GET()

        def log_message(self, *_):
            pass

    return Handler
