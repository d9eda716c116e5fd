uniform mat4 projection;
uniform mat3 axes;
uniform vec4 plane;
in vec3 position;
in vec3 normal;
in uvec4 color;
out vec3 shade;
out vec3 facing;
out float beyondPlane;

void main() {
    shade = vec3(color.rgb) / 255.0;
    facing = normal * axes;
    beyondPlane = dot(plane, vec4(position, 1.0));
    gl_Position = projection * vec4(position, 1.0);
}
