package dev.shunter.cli.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.shunter.cli.testing.Web;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The served OpenAPI description, made strict: an answer may have no key that it does not name. */
final class Description {
    private final JsonNode document;
    private final JsonNode components;

    Description(JsonNode document) {
        this.document = document;
        this.components = strict(document.get("components").deepCopy());
    }

    /** Such as {@code GET /v1/pools}. */
    Map<String, JsonNode> operations() {
        Map<String, JsonNode> all = new TreeMap<>();
        document.get("paths")
                .properties()
                .forEach(path -> path.getValue()
                        .properties()
                        .forEach(method -> all.put(
                                method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey(), method.getValue())));
        return all;
    }

    List<String> keysOf(String schema) {
        return document.at("/components/schemas/" + schema + "/properties")
                .propertyStream()
                .map(Map.Entry::getKey)
                .toList();
    }

    void check(String route, HttpResponse<String> answer) {
        String type = answer.headers().firstValue("Content-Type").orElseThrow().replaceFirst(";.*", "");
        JsonNode content = (answer.statusCode() == 200
                        ? operations().get(route).at("/responses/200")
                        : document.at("/components/responses/Error"))
                .get("content");
        assertThat(content.has(type)
                        || answer.request().headers().allValues("Accept").contains(type))
                .as("%s as %s", route, type)
                .isTrue();
        if (type.equals("application/json")) {
            check(route, content.at("/application~1json/schema"), Web.parse(answer.body()));
        } else if (type.equals("application/x-ndjson")) {
            List<JsonNode> lines = answer.body().lines().map(Web::parse).toList();
            lines.forEach(line -> check(route, document.at("/components/schemas/Message"), line));
            JsonNode result = lines.get(lines.size() - 1).get("result");
            assertThat(result).as(answer.body()).isNotNull();
            if (content.has("application/json")) {
                check(route, content.at("/application~1json/schema"), result);
            }
        }
    }

    private void check(String route, JsonNode schema, JsonNode value) {
        ObjectNode whole = JsonNodeFactory.instance.objectNode();
        whole.putArray("allOf").add(strict(schema.deepCopy()));
        whole.set("components", components);
        assertThat(SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7)
                        .getSchema(whole)
                        .validate(value))
                .as("%s: %s", route, value)
                .isEmpty();
    }

    /** It also turns OpenAPI's word for null into JSON Schema's. */
    private static JsonNode strict(JsonNode node) {
        node.forEach(Description::strict);
        if (node instanceof ObjectNode schema && schema.has("properties")) {
            schema.put("additionalProperties", false);
        }
        if (node instanceof ObjectNode schema && schema.remove("nullable") != null) {
            JsonNode inner = schema.deepCopy();
            schema.removeAll().putArray("anyOf").add(inner).addObject().put("type", "null");
        }
        return node;
    }
}
