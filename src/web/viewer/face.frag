uniform sampler2D picture;
in vec2 place;
layout(location = 0) out vec4 result;

// Unlit, so that its colours are those of the flat section.
void main() {
    result = texture(picture, place);
}
