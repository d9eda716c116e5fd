uniform mat4 projection;
uniform mat3 axes;
uniform vec4 plane;
uniform float pointSize;
in vec3 position;
in vec3 normal;
in uvec4 color;
out vec4 shade;
out vec3 facing;
out float beyondPlane;

void main() {
    shade = vec4(color) / 255.0;
    gl_PointSize = pointSize;
    facing = normal * axes;
    beyondPlane = dot(plane, vec4(position, 1.0));
    gl_Position = projection * vec4(position, 1.0);
}
