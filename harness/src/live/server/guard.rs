//! Where the server is, and which requests are meant for it.

use std::net::{IpAddr, SocketAddr};

#[derive(Clone)]
pub(crate) struct Place {
    bound: SocketAddr,
    /// As `--host` gave it, if that was no address.
    name: Option<String>,
    /// Name or address, and port, for a phone in the room.
    pub authority: String,
}

/// This machine's address in its network. Bridges for containers are the last resort.
fn network_address() -> Option<IpAddr> {
    let all = if_addrs::get_if_addrs().ok()?.into_iter();
    let usable = all.filter(|it| it.ip().is_ipv4() && !it.is_loopback() && !it.is_link_local());
    let is_virtual = |name: &str| {
        ["docker", "br-", "veth", "virbr", "vEthernet", "utun", "tun"]
            .iter()
            .any(|it| name.starts_with(it))
    };
    usable.min_by_key(|it| is_virtual(&it.name)).map(|it| it.ip())
}

impl Place {
    pub(super) fn new(host: &str, bound: SocketAddr) -> Self {
        let name =
            host.trim_matches(['[', ']']).parse::<IpAddr>().is_err().then(|| host.to_lowercase());
        let address = match bound.ip() {
            any if any.is_unspecified() => network_address().unwrap_or([127, 0, 0, 1].into()),
            address => address,
        };
        let authority =
            name.as_ref().map_or(SocketAddr::new(address, bound.port()).to_string(), |it| {
                format!("{it}:{}", bound.port())
            });
        Self { bound, name, authority }
    }

    pub fn is_local(&self) -> bool {
        self.bound.ip().is_loopback()
    }

    /// A foreign site can point its own name at this machine, or open a socket from its own page.
    /// The first shows in `Host`, and the second in `Origin`, which only browsers send.
    pub(super) fn admits(&self, host: Option<&str>, origin: Option<&str>) -> bool {
        let Some(host) = host.map(str::to_lowercase) else { return false };
        let port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
        let name = port.map_or(&*host, |(name, _)| name);
        let is_ours = match name.trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) => address.is_loopback() || !self.is_local(),
            Err(_) => name == "localhost" || self.name.as_deref() == Some(name),
        };
        is_ours && origin.is_none_or(|it| it.to_lowercase().strip_prefix("http://") == Some(&host))
    }
}

#[cfg(test)]
mod tests {
    use super::Place;

    #[test]
    fn only_our_own_names_and_pages_are_admitted() {
        let local = Place::new("127.0.0.1", "127.0.0.1:80".parse().unwrap());
        let hall = Place::new("hall.example", "192.0.2.7:80".parse().unwrap());
        for (host, origin, admitted) in [
            ("127.0.0.1:80", None, [true, true]),
            ("[::1]:80", Some("http://[::1]:80"), [true, true]),
            ("LOCALHOST", Some("http://localhost"), [true, true]),
            ("192.0.2.7:80", None, [false, true]),
            ("hall.example:80", Some("http://hall.example:80"), [false, true]),
            ("other.example:80", Some("http://other.example:80"), [false, false]),
            ("localhost.other.example", None, [false, false]),
            ("localhost:80", Some("http://localhost:81"), [false, false]),
            ("localhost:80", Some("null"), [false, false]),
        ] {
            assert_eq!([&local, &hall].map(|it| it.admits(Some(host), origin)), admitted, "{host}");
        }
        assert!(!local.admits(None, None));
    }
}
