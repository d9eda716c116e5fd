uniform float opacity;
in vec4 shade;
in vec3 facing;
in float beyondPlane;
layout(location = 0) out vec4 result;

// The lights move with the camera.
const vec3 KEY = normalize(vec3(-0.35, 0.75, 0.56));
const vec3 FILL = normalize(vec3(0.7, -0.1, 0.7));

void main() {
    if (beyondPlane > 0.0) discard;
    vec3 normal = normalize(gl_FrontFacing ? facing : -facing);
    float light = 0.42 + 0.74 * max(dot(normal, KEY), 0.0) + 0.20 * max(dot(normal, FILL), 0.0);
    float gleam = 0.12 * max(normal.y, 0.0) + 0.10 * pow(max(dot(normal, normalize(KEY + vec3(0.0, 0.0, 1.0))), 0.0), 24.0);
    result = vec4(min(shade.rgb * light + gleam, 1.0), 1.0) * shade.a * opacity;
}
