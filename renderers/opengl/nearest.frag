#version 330 core

// One sample at each pixel's centre, into floats: nothing is blended or rounded.

in float measured;
in vec2 uv;

uniform sampler2D cutout;  // a material without one has a single texel that cuts nothing
uniform int first_face;  // of this draw, since gl_PrimitiveID starts from 0 in each

out vec2 nearest;

void main() {
    if (textureLod(cutout, uv, 0.0).r < 0.5) discard;
    nearest = vec2(float(first_face + gl_PrimitiveID + 1), measured);
}
