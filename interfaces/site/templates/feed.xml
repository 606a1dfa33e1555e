<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>{{ urn("feed") }}</id>
  <title>{{ agency }}: ratings and disclosures</title>
  <author><name>{{ agency }}</name></author>
  <updated>{{ updated.isoformat(timespec="seconds") }}</updated>
  <link rel="self" type="application/atom+xml" href="{{ url }}feed.xml"/>
  <link rel="alternate" type="text/html" href="{{ url }}index.html"/>
  {% for item in news %}
  <entry>
    <id>{{ urn(item.key) }}</id>
    <title>{{ item.title }}</title>
    <updated>{{ item.at.isoformat(timespec="seconds") }}</updated>
    <link rel="alternate" type="text/html" href="{{ url }}{{ item.page }}"/>
    <summary>{{ item.summary }}</summary>
  </entry>
  {% endfor %}
</feed>
