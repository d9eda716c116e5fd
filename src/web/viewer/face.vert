uniform mat4 projection;
uniform mat3 placement;
in vec2 corner;
out vec2 place;

void main() {
    // three-d stores pictures bottom row first.
    place = vec2(corner.x, 1.0 - corner.y);
    gl_Position = vec4((projection * vec4(placement * vec3(1.0, corner), 1.0)).xy, 0.0, 1.0);
}
